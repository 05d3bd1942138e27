// Sweep finds how the period of van der Pol's oscillator grows with its damping μ. Solves share
// nothing, so every core takes its share of them.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"runtime"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/chebgo/chebgo/chebplot"
	"github.com/chebgo/chebgo/expr"
	"github.com/chebgo/chebgo/ivp"
)

const problem = `
	t in [0, 100 + 10*mu]
	y'' = mu*(1 - y^2)*y' - y
	y(0) = 2; y'(0) = 0`

// period is the time of the last whole cycle, when the oscillation has settled.
func period(mu float64) (float64, error) {
	p, err := ivp.Parse(problem, expr.Let("mu", mu))
	if err != nil {
		return 0, err
	}
	sol, err := ivp.Solve(context.Background(), p, &ivp.Options{RelTol: 1e-10})
	if err != nil {
		return 0, err
	}
	zeros := sol.Y[0].Roots()
	return zeros[len(zeros)-1] - zeros[len(zeros)-3], nil
}

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	mus := floats.Span(make([]float64, 21), 0, 10)
	periods, errs := make([]float64, len(mus)), make([]error, len(mus))

	next := make(chan int)
	var workers sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			for i := range next {
				periods[i], errs[i] = period(mus[i])
			}
		})
	}
	for i := range mus {
		next <- i
	}
	close(next)
	workers.Wait()
	if err := errors.Join(errs...); err != nil {
		return err
	}

	for i, mu := range mus {
		fmt.Printf("μ = %.1f: period %.7f\n", mu, periods[i])
	}
	trace, err := chebplot.NewTrace(mus, periods)
	if err != nil {
		return err
	}
	figure := chebplot.NewFigure(&chebplot.Options{Title: "Van der Pol's oscillator", XLabel: "μ", YLabel: "period"})
	figure.Add("", trace)
	return figure.Save("sweep.png")
}
