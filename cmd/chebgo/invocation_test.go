package main

import (
	"context"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/chebgo/chebgo/expr"
)

func TestRepeatReportsTheLeastTime(t *testing.T) {
	times := []float64{3, 1, 2}
	c := invocation{settings: &settings{repeat: len(times)}}
	c.solver = func(context.Context, *expr.Model, *settings, *progress) (*result, error) {
		res := &result{facts: facts{Seconds: times[0]}}
		times = times[1:]
		return res, nil
	}
	res, err := c.compute(t.Context(), sineProblem, nil, nil)
	require.NoError(t, err)
	require.Equal(t, 1.0, res.Seconds)
	require.Empty(t, times)
}

func TestTimeout(t *testing.T) {
	for _, args := range [][]string{
		{"solve", endlessProblem},
		{"solve", "x in [0, 1]; u'' + 1e11*u = 0; u(0) = 0; u(1) = 1"},
		{"approx", "x in [-1, 1]; y in [-1, 1]; f = abs(x - y)"},
	} {
		got := invoke(append(args, "--timeout", "1ms")...)
		require.Equal(t, exitFailed, got.status, args)
		require.Contains(t, got.stderr, "timed out after 1ms")
	}
}

func TestWorkThatIgnoresItsContextIsLeftBehind(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	release := make(chan struct{})
	defer close(release)
	_, err := await(ctx, time.Millisecond, func() (int, error) {
		cancel()
		<-release
		return 1, nil
	})
	require.ErrorIs(t, err, context.Canceled)
}

func TestProgressShowsOnATerminalUntilInterrupted(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	terminal := &interrupter{cancel: cancel}
	var stdout strings.Builder
	status := run(ctx, []string{"solve", sineProblem, "--repeat", "1000000000"}, console{out: &stdout, err: terminal, terminal: true})
	require.Equal(t, exitInterrupted, status)
	require.Empty(t, stdout.String())
	require.Regexp(t, `^(\r\x1b\[K +\d+\.\d s  [^\r\n]+)+\r\x1b\[Kchebgo: interrupted[^\r]*\n$`, terminal.String())

	require.Nil(t, startProgress(console{err: terminal}), "progress goes to terminals only")
}

func TestInterruptEndsTheWaitForInput(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	silent, writer := io.Pipe()
	defer writer.Close()
	require.Equal(t, exitInterrupted, run(ctx, []string{"solve", "-"}, console{in: silent, out: io.Discard, err: io.Discard}))
}
