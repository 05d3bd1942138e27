package main

import (
	"context"
	"errors"
	"time"

	"golang.org/x/sys/unix"
)

// A budget is in seconds of processor time.
type budget struct {
	batch float64 // repeat the work for this long, and take the mean
	limit float64 // give up on a run that takes longer
}

// A run is one timing of a solver, and its answer.
type run struct {
	seconds float64
	values  []float64
	failure string // empty on success
}

const outOfTime = "out of time"

// processorSeconds counts the garbage collector's work, and not other programs'.
func processorSeconds() float64 {
	var t unix.Timespec
	if err := unix.ClockGettime(unix.CLOCK_PROCESS_CPUTIME_ID, &t); err != nil {
		panic(err) // every Linux has this clock
	}
	return float64(t.Nano()) / 1e9
}

// timeOurs times work as the peers time themselves, and then calls values,
// off the clock, for the answer.
func timeOurs(b budget, work func(context.Context) error, values func() []float64) run {
	// A context's deadline is on the wall clock, which runs ahead on a busy machine.
	const wallAllowance = 10 * time.Second
	ctx, cancel := context.WithTimeout(context.Background(), wallAllowance)
	defer cancel()

	start := processorSeconds()
	err := work(ctx)
	elapsed := processorSeconds() - start
	switch {
	case elapsed > b.limit || errors.Is(err, context.DeadlineExceeded):
		return run{seconds: elapsed, failure: outOfTime}
	case err != nil:
		return run{seconds: elapsed, failure: err.Error()}
	}
	runs := 1
	for elapsed < b.batch {
		runs = 1 + int(1.2*float64(runs)*b.batch/(elapsed+1e-9))
		start = processorSeconds()
		for range runs {
			if err := work(context.Background()); err != nil {
				return run{failure: err.Error()}
			}
		}
		elapsed = processorSeconds() - start
	}
	return run{seconds: elapsed / float64(runs), values: values()}
}
