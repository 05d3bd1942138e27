// Chebgo solves differential equations and approximates functions that are stated as text.
//
// Usage:
//
//	chebgo solve  PROBLEM... [flags]   solve a boundary-value or initial-value problem
//	chebgo eigs   PROBLEM... [flags]   find eigenvalues of a differential operator
//	chebgo approx PROBLEM... [flags]   approximate a function of one to three variables
//	chebgo eval   FILE [flags]         evaluate or plot a result stored with --save
//
// Each PROBLEM is a file, a statement, or - for standard input:
//
//	chebgo solve "x in [0,1]" "u'' + exp(u) = 0" "u(0)=0" "u(1)=0"
//
// The exit status is 0 on success, 1 when the numerical method failed or ran out of time, 2 when
// the input is wrong or a file cannot be read or written, and 130 after an interrupt.
// docs/command.md describes the flags and the formats.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/chebgo/chebgo/internal/fault"
)

const (
	exitSolved      = 0
	exitFailed      = 1
	exitInvalid     = 2
	exitInterrupted = 130 // what shells report for a process that SIGINT ended
)

// console is the command's connection to its user.
type console struct {
	in       io.Reader
	out, err io.Writer
	terminal bool // whether a person is watching err
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	os.Exit(run(ctx, os.Args[1:], console{os.Stdin, os.Stdout, os.Stderr, isTerminal(os.Stderr)}))
}

// run carries out one command line and returns its exit status.
func run(ctx context.Context, args []string, con console) int {
	var outcome error
	root := newRootCommand(con, &outcome)
	root.SetArgs(shieldStatements(root, args))
	if cmd, err := root.ExecuteContextC(ctx); err != nil {
		outcome = fault.Invalid("%w\nrun '%s --help' for usage", err, cmd.CommandPath())
	}
	if outcome != nil {
		fmt.Fprintln(con.err, "chebgo:", outcome)
	}
	return exitStatus(outcome)
}

func exitStatus(err error) int {
	switch {
	case err == nil:
		return exitSolved
	case errors.Is(err, context.Canceled):
		return exitInterrupted
	case errors.Is(err, fault.ErrInvalid):
		return exitInvalid
	default:
		return exitFailed
	}
}

func isTerminal(f *os.File) bool {
	info, err := f.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0 && os.Getenv("TERM") != "dumb"
}
