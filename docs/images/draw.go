// This program draws overview.png and plots.png. From the root of a checkout: go run ./docs/images
package main

import (
	"context"
	"log"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"github.com/chebgo/chebgo/bvp"
	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/cheb2"
	"github.com/chebgo/chebgo/chebplot"
	"github.com/chebgo/chebgo/chop"
	"github.com/chebgo/chebgo/expr"
	"github.com/chebgo/chebgo/ivp"
)

func main() {
	ctx := context.Background()
	airy := must(bvp.Solve(ctx, must(bvp.Parse("x in [-20, 20]; u'' - x*u = 1; u(-20) = 0; u(20) = 0")), nil))
	lorenz := must(ivp.Solve(ctx, must(ivp.Parse(`t in [0, 40]; x(0) = -14; y(0) = -15; z(0) = 20
		x' = 10*(y - x); y' = x*(28 - z) - y; z' = x*y - 8/3*z`)), nil))
	waves := must(cheb2.New(func(x, y float64) float64 { return math.Cos(9*x*y+4*x*x) * math.Exp(-x*x-y*y) }, -1.5, 1.5, -1.2, 1.2, nil))
	overview := [][]*chebplot.Figure{{
		panel(chebplot.Options{Title: "Boundary values: u″ − xu = 1"}, must(chebplot.NewCurve(airy.U[0]))),
		panel(chebplot.Options{Title: "Initial values: the Lorenz system"}, must(chebplot.NewTrajectory(lorenz.Y[0], lorenz.Y[2]))),
		panel(chebplot.Options{Title: "Functions of two variables"}, must(chebplot.NewHeat(waves))),
	}}
	save("docs/images/overview.png", overview, &chebplot.Options{Width: 10.5 * vg.Inch, Height: 2.9 * vg.Inch})

	tangent := must(cheb.New(math.Tan, -4, 4, &cheb.Options{Split: true, FindExponents: true}))
	stairs := must(cheb.New(func(x float64) float64 { return 2*math.Floor(x) + math.Sin(4*x) }, -4, 4, &cheb.Options{Split: true}))
	coeffs := must(cheb.New(func(x float64) float64 { return 1 / (3 - x) }, -1, 1, &cheb.Options{Len: 41})).Coeffs()
	const bratu = "x in [0, 1]; u(0) = 0; u(1) = 0; u'' + λ*exp(u) = 0; "
	branch := must(bvp.Continue(ctx, must(bvp.Parse(bratu+"find λ = 0.2")), 0.2, 4, nil))
	upper := must(bvp.Solve(ctx, must(bvp.Parse(bratu+"guess u = 26*x*(1 - x)", expr.Let("λ", 1))), nil))
	var spirals []plot.Plotter
	for _, speed := range []float64{1.5, 2.7, 3.5} {
		swing := must(ivp.Solve(ctx, must(ivp.Parse("t in [0, 30]; a' = w; w' = -sin(a) - w/4; a(0) = 0; w(0) = v", expr.Let("v", speed))), nil))
		spirals = append(spirals, must(chebplot.NewTrajectory(swing.Y[0], swing.Y[1])))
	}
	kinds := [][]*chebplot.Figure{{
		panel(chebplot.Options{Title: "Functions"}, must(chebplot.NewCurve(tangent)), must(chebplot.NewCurve(stairs))),
		panel(chebplot.Options{Title: "Chopping", LogY: true}, must(chebplot.NewCut(coeffs, chop.Explain(coeffs, 0x1p-52)))),
		panel(chebplot.Options{Title: "Phase"}, spirals...),
	}, {
		panel(chebplot.Options{Title: "Convergence", LogY: true}, must(chebplot.NewHistory(upper.History))),
		panel(chebplot.Options{Title: "Branch"}, must(chebplot.NewBranch(branch, nil))),
		panel(chebplot.Options{Title: "Contours"}, must(chebplot.NewLevels(waves, nil))),
	}}
	save("docs/images/plots.png", kinds, &chebplot.Options{Width: 10.5 * vg.Inch, Height: 5.6 * vg.Inch})
}

func panel(opts chebplot.Options, plotters ...plot.Plotter) *chebplot.Figure {
	figure := chebplot.NewFigure(&opts)
	for _, p := range plotters {
		figure.Add("", p)
	}
	return figure
}

func save(file string, rows [][]*chebplot.Figure, opts *chebplot.Options) {
	if err := chebplot.SaveGrid(file, rows, opts); err != nil {
		log.Fatal(err)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}
