// Paper redraws the thirteen figures of J. L. Aurentz and L. N. Trefethen, "Chopping a Chebyshev
// series" (2015), as figure01.png to figure13.png. Where their text does not name a panel's function,
// one that shows the same effect stands in.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"

	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/chebplot"
	"github.com/chebgo/chebgo/chop"
)

var format = flag.String("format", "png", "png, svg or pdf")

func main() {
	flag.Parse()
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	f := build(running, nil)
	fmt.Printf("f has length %d and the maximum %.15f\n", f.Len(), first(f.Max()))
	fmt.Printf("at tolerance 1e-6 its length is %d\n", build(running, &cheb.Options{Tol: 1e-6}).Len())

	for i, figure := range []func() panels{
		functionAndError, coefficients, construction, doubleLength, looseTolerance, steps,
		polynomials, plateaus, hardCases, noise, periodic, boundaryValue, rows,
	} {
		if err := chebplot.SaveGrid(fmt.Sprintf("figure%02d.%s", i+1, *format), figure(), nil); err != nil {
			return err
		}
	}
	return nil
}

type panels = [][]*chebplot.Figure

// must serves a program whose every input is fixed, so that an error is a mistake in it.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func first(value, _ float64) float64 { return value }

func build(f func(float64) float64, opts *cheb.Options) *cheb.Fun {
	return must(cheb.New(f, -1, 1, opts))
}

func graph(title string, f *cheb.Fun) *chebplot.Figure {
	figure := chebplot.NewFigure(&chebplot.Options{Title: title, XLabel: "x"})
	figure.Add("", must(chebplot.NewCurve(f)))
	return figure
}

func logPanel(title, xLabel string) *chebplot.Figure {
	return chebplot.NewFigure(&chebplot.Options{Title: title, XLabel: xLabel, LogY: true})
}

func series(title string, fs ...*cheb.Fun) *chebplot.Figure {
	figure := logPanel(title, "degree")
	if fs[0].IsPeriodic() {
		figure = logPanel(title, "wave number")
	}
	for _, f := range fs {
		figure.Add("", must(chebplot.NewSeries(f)))
	}
	return figure
}

// cut shows the standard rule's decision on some coefficients.
func cut(title string, coeffs []float64, tol float64) *chebplot.Figure {
	figure := logPanel(title, "degree")
	figure.Add("", must(chebplot.NewCut(coeffs, chop.Explain(coeffs, tol))))
	return figure
}

// chopped shows the decision on the last grid that the constructor tries for f.
func chopped(title string, f func(float64) float64, tol float64) *chebplot.Figure {
	adaptive, err := cheb.New(f, -1, 1, &cheb.Options{Tol: tol})
	if errors.Is(err, cheb.ErrUnresolved) {
		return cut(title+": unresolved", adaptive.Coeffs(), tol)
	}
	length := must(adaptive, err).Len()
	for n := 17; ; n = 2*n - 1 {
		coeffs := build(f, &cheb.Options{Len: n}).Coeffs()
		if n >= length && chop.Standard(coeffs, tol) < n || n > 1<<16 {
			return cut(title, coeffs, tol)
		}
	}
}
