// Spectrum takes the power spectrum of a chaotic trajectory of Rössler's system with go-dsp. The
// solution is a function, so it can be sampled at the equal steps that a Fourier transform needs,
// whatever steps the solver took.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/mjibson/go-dsp/spectral"
	"gonum.org/v1/gonum/floats"

	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/chebplot"
	"github.com/chebgo/chebgo/ivp"
)

const (
	rate      = 4 // samples in a unit of time
	samples   = 1 << 14
	block     = 1 << 11 // samples in each of the transforms that are averaged
	transient = 100
)

func rossler(dy []float64, _ float64, y []float64) {
	dy[0] = -y[1] - y[2]
	dy[1] = y[0] + 0.2*y[1]
	dy[2] = 0.2 + y[2]*(y[0]-5.7)
}

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	p := ivp.Problem{F: rossler, Span: []float64{0, transient + samples/rate}, Y0: []float64{1, 1, 0}}
	sol, err := ivp.Solve(context.Background(), p, &ivp.Options{RelTol: 1e-9})
	if err != nil {
		return err
	}
	signal := make([]float64, samples)
	sol.Y[0].AtAll(signal, cheb.PeriodicPoints(samples, transient, sol.End))

	power, frequencies := spectral.Pwelch(signal, rate, &spectral.PwelchOptions{NFFT: block, Noverlap: block / 2})
	fmt.Printf("strongest frequency %.3f, above the broad band of chaos\n", frequencies[floats.MaxIdx(power)])

	trace, err := chebplot.NewTrace(frequencies[:block/4+1], power[:block/4+1])
	if err != nil {
		return err
	}
	figure := chebplot.NewFigure(&chebplot.Options{
		Title: "Power spectrum of x on Rössler's attractor", XLabel: "frequency", YLabel: "power density", LogY: true,
	})
	figure.Add("", trace)
	return figure.Save("spectrum.png")
}
