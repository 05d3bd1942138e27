package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/chebgo/chebgo/bvp"
	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/cheb2"
	"github.com/chebgo/chebgo/chebplot"
)

const eps = 0x1p-52

// running is the example that runs through the paper.
func running(x float64) float64 { return 3*math.Exp(-1/(x+1)) - (x + 1) }

func expSin(x float64) float64 { return math.Exp(math.Sin(math.Pi * x)) }

// expPlus returns exp(x) + size·g(x).
func expPlus(size float64, g func(float64) float64) func(float64) float64 {
	return func(x float64) float64 { return math.Exp(x) + size*g(x) }
}

func wave(k float64) func(float64) float64 {
	return func(x float64) float64 { return math.Cos(k * x) }
}

func functionAndError() panels {
	f := build(running, nil)
	xs, errs := floats.Span(make([]float64, 1000), -1, 1), make([]float64, 1000)
	for i, x := range xs {
		errs[i] = f.At(x) - running(x)
	}
	figure := chebplot.NewFigure(&chebplot.Options{Title: "its error at 1000 points", XLabel: "x"})
	figure.Add("", must(chebplot.NewTrace(xs, errs)))
	return panels{{graph("f = 3 exp(−1/(x + 1)) − (x + 1)", f), figure}}
}

func coefficients() panels { return panels{{series("coefficients of f", build(running, nil))}} }

func construction() panels {
	on := func(n int) *chebplot.Figure {
		return cut(fmt.Sprintf("%d points", n), build(running, &cheb.Options{Len: n}).Coeffs(), eps)
	}
	return panels{{on(17), on(33)}, {on(65), on(129)}, {on(257)}}
}

func doubleLength() panels {
	return panels{{
		series("exp(sin πx)", build(expSin, nil)),
		series("at double length", build(expSin, &cheb.Options{DoubleLen: true})),
	}}
}

func looseTolerance() panels {
	return panels{{series("f at tolerance 1e-6", build(running, &cheb.Options{Tol: 1e-6}))}}
}

func steps() panels {
	f := func(x float64) float64 { return math.Log(1.1 - x) }
	return panels{{
		series("log(1.1 − x) on 129 points", build(f, &cheb.Options{Len: 129})),
		chopped("envelope, plateau point and cutoff", f, eps),
	}}
}

func polynomials() panels {
	return panels{{
		chopped("x² + x^5", func(x float64) float64 { return x*x + math.Pow(x, 5) }, eps),
		chopped("x² + 1e-14 x^5", func(x float64) float64 { return x*x + 1e-14*math.Pow(x, 5) }, eps),
	}, {
		chopped("exp(x)", math.Exp, eps),
		chopped("exp(x) / 2^332", func(x float64) float64 { return math.Exp(x) / 0x1p332 }, eps),
	}}
}

func plateaus() panels {
	return panels{{
		chopped("exp(x) + 1e-14 cos 999x", expPlus(1e-14, wave(999)), eps),
		chopped("exp(x) + 1e-10 cos 12x", expPlus(1e-10, wave(12)), eps),
	}, {
		chopped("exp(x) + 1e-10 cos 99x", expPlus(1e-10, wave(99)), eps),
		chopped("exp(x) + 1e-9 cos 99x", expPlus(1e-9, wave(99)), eps),
	}}
}

func hardCases() panels {
	t64 := func(x float64) float64 { return math.Cos(64 * math.Acos(x)) }
	runge := func(x float64) float64 { return 1 / (1 + 1600*x*x) }
	nearPole := func(x float64) complex128 { return cmplx.Sin(1 / complex(x, 0.03)) }
	var magnitudes []float64
	for _, c := range must(cheb.NewComplex(nearPole, -1, 1, &cheb.Options{Len: 8193})).Coeffs() {
		magnitudes = append(magnitudes, cmplx.Abs(c))
	}
	return panels{{
		chopped("exp(x) + 1e-8 T64(x)", expPlus(1e-8, t64), eps),
		cut("sin(1/(x + 0.03i))", magnitudes, eps),
	}, {
		chopped("|x|^5", func(x float64) float64 { return math.Pow(math.Abs(x), 5) }, eps),
		cut("exp(x) + 2e-10/(1 + 1600x²)", build(expPlus(2e-10, runge), &cheb.Options{Len: 257}).Coeffs(), eps),
	}}
}

func noise() panels {
	// The noise is seeded by x, so that every grid sees the same function.
	noisy := expPlus(1e-8, func(x float64) float64 { return rand.New(rand.NewPCG(math.Float64bits(x), 1)).NormFloat64() })
	cancelling := func(x float64) float64 {
		s := (x + 1) / 16
		return (math.Exp(s) - 1 - s) / (s * s)
	}
	return panels{{
		chopped("exp(x) + 1e-8 noise", noisy, eps),
		chopped("the same at tolerance 1e-8", noisy, 1e-8),
	}, {
		chopped("(exp(s) − 1 − s)/s², s = (x + 1)/16", cancelling, eps),
		chopped("the same at tolerance 1e-10", cancelling, 1e-10),
	}}
}

func periodic() panels {
	return panels{{
		series("exp(sin πx), periodic", build(expSin, &cheb.Options{Periodic: true})),
		series("at double length", build(expSin, &cheb.Options{Periodic: true, DoubleLen: true})),
	}}
}

func boundaryValue() panels {
	p := must(bvp.Parse("x in [-20, 20]; u'' - x*u = 1; u(-20) = 0; u(20) = 0"))
	solve := func(tol float64) *cheb.Fun {
		sol, err := bvp.Solve(context.Background(), p, &bvp.Options{Method: bvp.SingleGrid, Tol: tol})
		if errors.Is(err, bvp.ErrIllConditioned) {
			return sol.U[0] // rounding puts the tolerance out of reach, but the series is the one wanted
		}
		return must(sol, err).U[0]
	}
	u := solve(5e-13)
	return panels{{graph("u″ − xu = 1", u)}, {series("at tolerance 5e-13", u), series("at tolerance 1e-16", solve(1e-16))}}
}

func rows() panels {
	f := must(cheb2.New(func(x, y float64) float64 { return math.Cos(x*y + 1) }, -1, 1, -1, 1, nil))
	factors := must(f.Factors())
	figure := logPanel(fmt.Sprintf("the %d rows of cos(xy + 1)", f.Rank()), "degree")
	for k, weight := range factors.Weights {
		var degrees, magnitudes []float64
		for degree, c := range factors.X.Column(k).Scale(weight).Spectrum() {
			degrees, magnitudes = append(degrees, float64(degree)), append(magnitudes, c)
		}
		figure.Add("", must(chebplot.NewTrace(degrees, magnitudes)))
	}
	return panels{{figure}}
}
