package main

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync"

	"github.com/chebgo/chebgo/internal/fault"
)

const (
	maxRuns = 10_000_000
	// lookahead is how many runs for each core may be started or finished while an earlier one
	// holds up the output. It bounds memory, and keeps the cores busy past one slow run.
	lookahead = 64
)

// A sweepRun is one combination of the swept values. Its report is set when done is closed.
type sweepRun struct {
	set    []assignment
	done   chan struct{}
	report report
}

// runSweep solves the problem for every combination of the swept values, on all cores, and prints
// a line for each, in order. After an interrupt the lines printed are the start of the whole list.
func (c invocation) runSweep(ctx context.Context, text string, meter *progress) error {
	total, err := countRuns(c.settings.sweep)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(ctx)
	runs, wait := c.startRuns(ctx, text, total)
	defer wait()
	defer cancel()

	var printed, failed int
	var worst report
	for run := range runs {
		if <-run.done; run.report.Exit == exitInterrupted {
			break
		}
		if err := meter.aside(func() error { return printJSON(c.con.out, run.report) }); err != nil {
			return fault.Invalid("%w", err)
		}
		printed++
		meter.show("%d of %d runs", printed, total)
		if run.report.Exit != exitSolved {
			failed++
		}
		if run.report.Exit > worst.Exit {
			worst = run.report
		}
	}
	if printed < total {
		return fault.New(context.Canceled, "interrupted after %d of %d runs", printed, total)
	}
	if failed == 0 {
		return nil
	}
	err = fmt.Errorf("%d of %d runs failed; with %s: %s", failed, total, describeValues(worst.Set), worst.Error)
	if worst.Exit == exitInvalid {
		return fault.Invalid("%w", err)
	}
	return err
}

// startRuns hands the runs to a worker for each core, and yields them in order. The function that
// it returns waits for the workers.
func (c invocation) startRuns(ctx context.Context, text string, total int) (<-chan *sweepRun, func()) {
	cores := runtime.GOMAXPROCS(0)
	inOrder, queue := make(chan *sweepRun, lookahead*cores), make(chan *sweepRun)
	var workers sync.WaitGroup
	for range cores {
		workers.Go(func() {
			for run := range queue {
				run.report = c.reportOn(ctx, text, run.set)
				close(run.done)
			}
		})
	}
	workers.Go(func() {
		defer close(inOrder)
		defer close(queue)
		for i := 0; i < total && ctx.Err() == nil; i++ {
			run := &sweepRun{set: c.settings.combination(i), done: make(chan struct{})}
			select {
			case inOrder <- run:
				queue <- run
			case <-ctx.Done():
			}
		}
	})
	return inOrder, workers.Wait
}

func (c invocation) reportOn(ctx context.Context, text string, set []assignment) report {
	res, failure := c.compute(ctx, text, set, nil)
	var values *table
	if res != nil {
		var err error
		if values, err = c.settings.tabulate(res); err != nil {
			res, failure = nil, err
		}
	}
	line := newReport(res, values, failure)
	for _, a := range set {
		line.Set = line.Set.with(a.name, number(a.value))
	}
	return line
}

func countRuns(sweep []series) (int, error) {
	total := 1
	for i, s := range sweep {
		if slices.ContainsFunc(sweep[:i], func(earlier series) bool { return earlier.name == s.name }) {
			return 0, fault.Invalid("%s is swept twice", s.name)
		}
		if len(s.values) > maxRuns/total {
			return 0, fault.Invalid("the sweep has more than %d runs", maxRuns)
		}
		total *= len(s.values)
	}
	return total, nil
}

// combination returns the assignments of one run. The last --sweep varies fastest.
func (s *settings) combination(run int) []assignment {
	swept := make([]assignment, len(s.sweep))
	for i, series := range slices.Backward(s.sweep) {
		swept[i] = assignment{series.name, series.values[run%len(series.values)]}
		run /= len(series.values)
	}
	return slices.Concat(s.set, swept)
}
