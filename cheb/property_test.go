package cheb_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/internal/trial"
)

// A random function is approximated to within a thousand roundings of its values and its
// argument, or refused. Its integral is right, and no sample passes its extrema.
func TestPropertyApproximation(t *testing.T) {
	trial.Run(t, 150, 0.02, func(rng *rand.Rand) (trial.Verdict, string) {
		s := randomSpecimen(rng, kind(rng.IntN(int(kindCount))), randomFrame(rng), 150)
		s.amplitude = logUniform(rng, 1e-100, 1e100)
		f, err := s.build()
		if err != nil {
			return trial.Refused, fmt.Sprint(s, ": ", err)
		}
		tol := s.amplitude * (1e3*eps + 10*s.slope*s.ulp())
		us := spread(500, 0, 1)
		for _, c := range s.edges {
			us = append(us, c-1e-4, c-1e-7, c-1e-10, c+1e-10, c+1e-7, c+1e-4)
		}
		least, _ := f.Min()
		greatest, _ := f.Max()
		for _, u := range us {
			x := s.x(u)
			want := s.value(x)
			slack := tol * max(1, math.Abs(want/s.amplitude))
			if got := f.At(x); !(math.Abs(got-want) <= slack && least-slack <= want && want <= greatest+slack) {
				return trial.Wrong, fmt.Sprintf("%v: off by %.1e at u=%g, where it is %g in [%g, %g]", s, (got-want)/s.amplitude, u, want, least, greatest)
			}
		}
		if miss := f.Mean() - s.amplitude*s.integral; !(math.Abs(miss) <= tol) {
			return trial.Wrong, fmt.Sprintf("%v: mean off by %.1e", s, miss/s.amplitude)
		}
		return trial.Right, ""
	})
}

// Planted roots are all found, each once.
func TestPropertyRoots(t *testing.T) {
	trial.Run(t, 300, 0, func(rng *rand.Rand) (trial.Verdict, string) {
		p := randomPlanting(rng, 100)
		f, err := cheb.New(p.value, p.a, p.b, &p.opts)
		if err != nil {
			return trial.Refused, fmt.Sprint(p, ": ", err)
		}
		got := f.Roots()
		if !slices.EqualFunc(got, p.roots, func(x, root float64) bool { return math.Abs(x-root) <= 1e7*(eps+p.ulp())*p.width() }) {
			return trial.Wrong, fmt.Sprint(p, ": got ", got)
		}
		return trial.Right, ""
	})
}

// Dividing by a function with planted roots gives poles of their orders, and the right values.
func TestPropertyPoles(t *testing.T) {
	trial.Run(t, 100, 0.02, func(rng *rand.Rand) (trial.Verdict, string) {
		p := randomPlanting(rng, 20)
		f, err := cheb.New(p.value, p.a, p.b, &p.opts)
		if err == nil {
			f, err = f.Pow(-1)
		}
		if err != nil {
			return trial.Refused, fmt.Sprint(p, ": ", err)
		}
		for i, root := range p.roots {
			for _, offset := range []float64{-0.05, 0.05} {
				x := root + offset*p.width()
				if x < p.a || x > p.b {
					continue
				}
				near := must(f.Restrict(max(p.a, root-0.01*p.width()), min(root+0.01*p.width(), p.b)))
				order := -slices.Min(exponents(near))
				if miss := f.At(x)*p.value(x) - 1; order != p.orders[i] || !(math.Abs(miss) <= 1e10*(eps+p.ulp())) {
					return trial.Wrong, fmt.Sprintf("%v: order %g at %g, and off by %.1e", p, order, root, miss)
				}
			}
		}
		return trial.Right, ""
	})
}

// A law gives two functions that must agree. Its tolerance is a multiple of the rounding of x.
type law struct {
	name  string
	ulps  float64
	sides func(f, g *cheb.Fun) (lhs, rhs real1)
}

func constant(c float64) real1 { return func(float64) float64 { return c } }

var laws = []law{
	{"sum", 1e3, func(f, g *cheb.Fun) (real1, real1) {
		return must(f.Sub(g)).At, func(x float64) float64 { return f.At(x) - g.At(x) }
	}},
	{"product", 1e3, func(f, g *cheb.Fun) (real1, real1) {
		return must(f.Mul(g)).At, func(x float64) float64 { return f.At(x) * g.At(x) }
	}},
	{"quotient", 1e6, func(f, g *cheb.Fun) (real1, real1) {
		quotient := must(f.Div(g))
		scale := max(1, slices.Max(quotient.Spectrum()))
		return must(quotient.Mul(g)).Scale(1 / scale).At, f.Scale(1 / scale).At
	}},
	{"product rule", 1e7, func(f, g *cheb.Fun) (real1, real1) {
		a, b := f.Interval()
		df, dg := f.Derivative().Scale(b-a), g.Derivative().Scale(b-a)
		return must(f.Mul(g)).Derivative().Scale(b - a).At, must(must(df.Mul(g)).Add(must(f.Mul(dg)))).At
	}},
	{"derivative of the antiderivative", 1e7, func(f, _ *cheb.Fun) (real1, real1) {
		return must(f.Antiderivative()).Derivative().At, f.At
	}},
	{"fundamental theorem", 1e3, func(f, _ *cheb.Fun) (real1, real1) {
		a, b := f.Interval()
		return must(f.Antiderivative()).Scale(1 / (b - a)).At, func(x float64) float64 { return must(f.IntegralOver(a, x)) / (b - a) }
	}},
	{"integral of a convolution", 1e3, func(f, g *cheb.Fun) (real1, real1) {
		a, b := f.Interval()
		return constant(must(f.Convolve(g)).Integral() / (b - a) / (b - a)), constant(f.Mean() * g.Mean())
	}},
	{"magnitude", 1e3, func(f, _ *cheb.Fun) (real1, real1) {
		return must(must(f.Abs()).Mul(must(f.Sign()))).At, f.At
	}},
	{"maximum", 1e3, func(f, g *cheb.Fun) (real1, real1) {
		return must(f.Maximum(g)).At, func(x float64) float64 { return max(f.At(x), g.At(x)) }
	}},
	{"composition", 1e3, func(f, _ *cheb.Fun) (real1, real1) {
		return must(f.Atan()).At, func(x float64) float64 { return math.Atan(f.At(x)) }
	}},
}

// The laws of algebra and calculus hold between functions of any two kinds.
func TestPropertyLaws(t *testing.T) {
	trial.Run(t, 60, 0.02, func(rng *rand.Rand) (verdict trial.Verdict, what string) {
		on, law := randomFrame(rng), laws[rng.IntN(len(laws))]
		first := randomSpecimen(rng, kind(rng.IntN(int(kindCount))), on, 15)
		second := randomSpecimen(rng, kind(rng.IntN(int(kindCount))), on, 15)
		what = fmt.Sprintf("%s for %v and %v", law.name, first, second)
		defer func() {
			switch failure := recover().(type) {
			case nil:
			case interface{ RuntimeError() }:
				panic(failure)
			default: // from must
				verdict, what = trial.Refused, fmt.Sprint(what, ": ", failure)
			}
		}()
		lhs, rhs := law.sides(must(first.build()), must(second.build()))
		for _, x := range spread(20, on.a, on.b) {
			if got, want := lhs(x), rhs(x); !(math.Abs(got-want) <= law.ulps*(eps+on.ulp())*max(1, math.Abs(want))) {
				return trial.Wrong, fmt.Sprintf("%s: %g against %g, off by %.1e, at u=%g", what, got, want, got-want, on.u(x))
			}
		}
		return trial.Right, ""
	})
}
