package main

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func decodeLines(t *testing.T, text string) (lines []printed) {
	t.Helper()
	for line := range strings.Lines(text) {
		lines = append(lines, decode(t, line))
	}
	return lines
}

func TestSweepKeepsItsOrder(t *testing.T) {
	// The first runs take longest, so that later ones overtake them.
	const problem = "t in [0, 1]; y'' = -w^2*y; y(0) = a; y'(0) = b"
	lines := decodeLines(t, succeed(t, "solve", problem, "--sweep", "w=300,20,1", "--sweep", "a=linspace(1,2,3)", "--set", "b=0", "--at", "1"))
	require.Len(t, lines, 9)
	for i, line := range lines {
		w, a := []float64{300, 20, 1}[i/3], 1+float64(i%3)/2
		require.Equal(t, map[string]float64{"w": w, "a": a, "b": 0}, line.Set)
		requireClose(t, []float64{a * math.Cos(w)}, line.Values["y"], 1e-8)
	}
}

func TestShardsOfASweepJoinUp(t *testing.T) {
	sweep := func(values string) []printed {
		lines := decodeLines(t, succeed(t, "solve", decayProblem, "--sweep", "k="+values, "--samples", "3"))
		for i := range lines {
			lines[i].Seconds = 0
		}
		return lines
	}
	require.Equal(t, sweep("1,2,3,4,5"), append(sweep("1,2"), sweep("3,4,5")...))
}

func TestSweepGoesOnAfterAFailure(t *testing.T) {
	got := invoke("solve", "t in [0, 1]; u' = u^2; u(0) = a", "--sweep", "a=0.5,2,-1", "--at", "1")
	require.Equal(t, exitFailed, got.status)
	require.Contains(t, got.stderr, "1 of 3 runs failed; with a = 2")
	lines := decodeLines(t, got.stdout)
	require.Len(t, lines, 3)
	requireClose(t, []float64{1}, lines[0].Values["u"], 1e-9)
	require.Equal(t, printed{Set: map[string]float64{"a": 2}, Error: lines[1].Error, Exit: exitFailed}, lines[1])
	requireClose(t, []float64{-0.5}, lines[2].Values["u"], 1e-9)
}

func TestSweepOfAMisspeltName(t *testing.T) {
	got := invoke("solve", decayProblem, "--sweep", "kk=1,2")
	require.Equal(t, exitInvalid, got.status)
	require.Contains(t, got.stderr, "2 of 2 runs failed; with kk = 1: ")
}

// interrupter stands for a user who presses Ctrl-C on seeing some output.
type interrupter struct {
	strings.Builder
	cancel context.CancelFunc
}

func (w *interrupter) Write(p []byte) (int, error) {
	w.cancel()
	return w.Builder.Write(p)
}

func TestInterruptedSweepPrintsItsStart(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	out := &interrupter{cancel: cancel}
	var stderr strings.Builder
	status := run(ctx, []string{"solve", decayProblem, "--sweep", "k=linspace(1,100000,100000)"}, console{out: out, err: &stderr})
	require.Equal(t, exitInterrupted, status)
	lines := decodeLines(t, out.String())
	require.Contains(t, stderr.String(), fmt.Sprintf("interrupted after %d of 100000 runs", len(lines)))
	for i, line := range lines {
		require.Equal(t, float64(i+1), line.Set["k"])
		require.Empty(t, line.Error)
	}
}
