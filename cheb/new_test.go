package cheb_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/chop"
)

func chebyshevT(n float64) real1 {
	return func(x float64) float64 { return math.Cos(n * math.Acos(x)) }
}

func TestLengthsOfThePaper(t *testing.T) {
	for _, c := range []struct {
		name         string
		f            real1
		opts         *cheb.Options
		length, play int // the rounding of the transform decides the last few
	}{
		{"example", paperExample, nil, 166, 12},
		{"example at 1e-6", paperExample, &cheb.Options{Tol: 1e-6}, 51, 0},
		{"T128", chebyshevT(128), nil, 129, 0},
		{"logarithm", func(x float64) float64 { return math.Log(1.1 - x) }, nil, 75, 3},
		{"exponential", math.Exp, nil, 15, 0},
		{"quintic", func(x float64) float64 { return x*x + math.Pow(x, 5) }, nil, 6, 0},
		{"faint quintic", func(x float64) float64 { return x*x + 1e-14*math.Pow(x, 5) }, nil, 6, 0},
		{"negligible quintic", func(x float64) float64 { return x*x + 1e-17*math.Pow(x, 5) }, nil, 3, 0},
		{"zero", constant(0), nil, 1, 0},
	} {
		assert.InDelta(t, c.length, must(cheb.New(c.f, -1, 1, c.opts)).Len(), float64(c.play), c.name)
	}
	integral := must(build(func(x float64) float64 { return math.Log(1.1 - x) }, -1, 1).Antiderivative())
	assert.InDelta(t, 70, integral.Len(), 2)
}

func TestScalingByAPowerOfTwoChangesNoBit(t *testing.T) {
	for _, opts := range []*cheb.Options{nil, breaksAt(0.2), split} {
		g := func(x float64) float64 { return paperExample(x) + step(opts != nil)*math.Abs(x-0.2) }
		f := must(cheb.New(g, -1, 1, opts))
		for _, factor := range []float64{0x1p500, 0x1p-500} {
			scaled := must(cheb.New(func(x float64) float64 { return factor * g(x) }, -1, 1, opts))
			assert.Equal(t, f.Scale(factor).Coeffs(), scaled.Coeffs())
			assert.Equal(t, f.Roots(), scaled.Roots())
			assert.Equal(t, factor*f.Norm(), scaled.Norm())
		}
	}
}

func TestNewResolvesWhatCoarseGridsMiss(t *testing.T) {
	bump := func(height, centre, width float64) real1 {
		return func(x float64) float64 { return height * math.Exp(-math.Pow((x-centre)/width, 2)) }
	}
	for name, hidden := range map[string]real1{
		"aliased term":       chebyshevT(64),
		"faint aliased term": func(x float64) float64 { return 1e-10 * chebyshevT(256)(x) },
		"bump between nodes": bump(1, 0.29, 0.008),
		"faint bump":         bump(1e-9, 0.29, 0.006),
		"foot of a spike":    bump(1, 0.01, 0.01/5.3),
	} {
		t.Run(name, func(t *testing.T) {
			want := func(x float64) float64 { return math.Exp(x) + hidden(x) }
			f := build(want, -1, 1)
			assertFun(t, want, f, 1e-12)
			assert.InDelta(t, want(0.29)+want(0.01), f.At(0.29)+f.At(0.01), 1e-12)
		})
	}
	assert.InEpsilon(t, 1e-3*math.SqrtPi, build(bump(1, 0.29, 1e-3), -1, 1).Integral(), 1e-12, "spike on a constant")
	needle := func(x float64) float64 { return x + bump(1, 0.29, 5e-4)(x) }
	assert.InEpsilon(t, 5e-4*math.SqrtPi, must(cheb.New(needle, -1, 1, &cheb.Options{MinLen: 4000})).Integral(), 1e-11)
}

func TestNewSamplesEachPointOnceAndInside(t *testing.T) {
	var xs []float64
	build(func(x float64) float64 { xs = append(xs, x); return paperExample(x) }, -1, 1)
	assert.LessOrEqual(t, len(xs), 257+40)
	slices.Sort(xs)
	assert.Equal(t, []float64{-1, 1}, []float64{xs[0], xs[len(xs)-1]})
	assert.Len(t, slices.Compact(slices.Clone(xs)), len(xs))
}

func TestLengthOptions(t *testing.T) {
	fixed := must(cheb.New(math.Abs, -1, 1, &cheb.Options{Len: 10}))
	assert.Equal(t, 10, fixed.Len())
	for _, x := range cheb.Points(10, -1, 1) {
		assert.InDelta(t, math.Abs(x), fixed.At(x), 4*eps)
	}
	assert.Equal(t, []float64{math.E}, must(cheb.New(math.Exp, 0, 2, &cheb.Options{Len: 1})).Coeffs())
	assert.Equal(t, 29, must(cheb.New(math.Exp, -1, 1, &cheb.Options{DoubleLen: true})).Len())
	assert.Equal(t, 15, must(cheb.New(math.Exp, -1, 1, &cheb.Options{MaxLen: 20})).Len())
	assert.Less(t, must(cheb.New(math.Exp, -1, 1, &cheb.Options{Scale: 1e8})).Len(), 12)
	assertFun(t, paperExample, must(cheb.New(paperExample, -1, 1, &cheb.Options{Rule: chop.StrictRule, Tol: 1e-14})), 1e-12)

	best, err := cheb.New(paperExample, -1, 1, &cheb.Options{MaxLen: 100})
	require.ErrorIs(t, err, cheb.ErrUnresolved)
	assert.Equal(t, 100, best.Len())
	assertFun(t, paperExample, best, 1e-9)
}

func TestUnresolvedFunctionsAreReported(t *testing.T) {
	for name, c := range map[string]struct {
		f    real1
		a, b float64
	}{
		"kink":               {func(x float64) float64 { return math.Abs(x - 0.1) }, -1, 1},
		"kink far from zero": {func(x float64) float64 { return math.Abs(x - 1e6 - 0.3) }, 1e6, 1e6 + 1},
		"faint jump":         {func(x float64) float64 { return x + 1e-8*step(x > 0.1) }, -1, 1},
		"square root":        {math.Sqrt, 0, 1},
	} {
		best, err := cheb.New(c.f, c.a, c.b, nil)
		var unresolved *cheb.UnresolvedError
		require.ErrorAs(t, err, &unresolved, name)
		assert.Equal(t, []float64{c.a, c.b}, []float64{unresolved.A, unresolved.B})
		assertFun(t, c.f, best, 1e-3)
	}
}

// These are the four cases of the paper's figure on noise.
func TestNoise(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	cancelling := func(x float64) float64 { s := x + 1; return (math.Exp(s) - 1 - s) / (s * s) }
	for name, c := range map[string]struct {
		noisy, truth real1
		tol          float64
	}{
		"explicit": {func(x float64) float64 { return math.Exp(x) + 1e-7*rng.NormFloat64() }, math.Exp, 1e-8},
		"by cancellation": {func(x float64) float64 { return cancelling(x/8 - 0.875) }, func(x float64) (sum float64) {
			for k := 20.0; k >= 2; k-- {
				sum = (1 + sum*(x+1)/8) / k
			}
			return sum
		}, 1e-10},
	} {
		t.Run(name, func(t *testing.T) {
			assert.ErrorIs(t, errorOf(cheb.New(c.noisy, -1, 1, nil)), cheb.ErrUnresolved)
			for _, opts := range []*cheb.Options{{Tol: c.tol}, {Rule: chop.LooseRule}} {
				f, err := cheb.New(c.noisy, -1, 1, opts)
				require.NoError(t, err, "%+v", opts)
				assert.Less(t, f.Len(), 20)
				assertFun(t, c.truth, f, 1e-6)
			}
		})
	}
	for _, f := range []real1{
		func(s float64) float64 { return (1 - math.Cos(s)) / (s * s) },
		func(s float64) float64 { return 3 * (s - math.Sin(s)) / (s * s * s) },
		func(s float64) float64 { return cancelling(s - 1) },
	} {
		assert.InDelta(t, 0.5, must(cheb.New(f, 0, 2, &cheb.Options{Tol: 1e-10})).At(0), 1e-9)
	}
	oneNoisyEnd := build(func(x float64) float64 { return (1 - math.Cos(x)) / (x * x) }, 1e-3, 1)
	assertFun(t, func(x float64) float64 { return 2 * math.Pow(math.Sin(x/2)/x, 2) }, oneNoisyEnd, 1e-11)
	rough := must(cheb.New(func(x float64) float64 { return math.Sin(5*x) + 0.01*rng.NormFloat64() }, -1, 1, &cheb.Options{Rule: chop.LooseRule}))
	assertPoints(t, []float64{-math.Pi / 5, 0, math.Pi / 5}, rough.Roots(), 0.01)
}

func TestRemovableSingularities(t *testing.T) {
	sinc := func(x float64) float64 { return math.Sin(x) / x }
	assert.InDelta(t, 1, build(sinc, -10, 10).At(0), 1e-14)
	assert.InDelta(t, 1, build(sinc, 0, 10).At(0), 1e-14)
	dirichlet := must(cheb.New(func(x float64) float64 { return math.Sin(7*x/2) / math.Sin(x/2) }, -math.Pi, math.Pi, periodic))
	assert.InDelta(t, 7, dirichlet.At(0), 1e-13)
}

func TestValuesThatAreNotFiniteAreReportedWithTheirPoint(t *testing.T) {
	for name, f := range map[string]real1{
		"everywhere":   constant(nan),
		"half":         math.Sqrt,
		"narrow gap":   func(x float64) float64 { return 1 + 0*math.Sqrt(x*x-1e-8) },
		"pole":         func(x float64) float64 { return 1 / x },
		"pole at end":  func(x float64) float64 { return 1 / (1 - x) },
		"log at start": math.Log1p,
	} {
		for _, opts := range []*cheb.Options{nil, split, {Len: 33}} {
			var where *cheb.NotFiniteError
			require.ErrorAs(t, errorOf(cheb.New(f, -1, 1, opts)), &where, name)
			assert.False(t, math.Abs(f(where.X)) < inf, name)
			assert.ErrorIs(t, where, cheb.ErrNotFinite)
		}
	}
}

func TestEndSamplesMayBelongToTheNeighbour(t *testing.T) {
	stairs := must(cheb.New(func(x float64) float64 { return math.Floor(math.Exp(x)) }, 0, math.Log(4), breaksAt(math.Log(2), math.Log(3))))
	assert.Equal(t, []float64{1, 2, 3}, stairs.Coeffs())
	square := must(cheb.New(func(x float64) float64 { return sign(math.Sin(x)) }, 0, 3*math.Pi, breaksAt(math.Pi, 2*math.Pi)))
	assert.Equal(t, []float64{1, -1, 1}, square.Coeffs())
	assert.Equal(t, -1.0, square.At(math.Pi), "the limit from the right")
	flat := must(cheb.New(func(x float64) float64 { return math.Exp(1 / x) }, -1, 0, nil))
	assert.InDelta(t, 0, flat.At(0), 1e-15)
}

func TestPiecesAreChoppedAtTheGlobalScale(t *testing.T) {
	f := must(cheb.New(func(x float64) float64 { return math.Cos(10*x) * math.Pow(1e-10, step(x < 0)) }, -1, 1, breaksAt(0)))
	assert.Less(t, f.Piece(0).Len(), f.Piece(1).Len()*3/4)

	noiseOnly := must(cheb.New(func(x float64) float64 { return step(x > 0) + (math.Exp(x) + 100) - 100 - math.Exp(x) }, -1, 1, breaksAt(0)))
	assert.Equal(t, 1, noiseOnly.Piece(0).Len())
}

func TestPeriodic(t *testing.T) {
	want := func(x float64) float64 { return math.Exp(math.Sin(math.Pi * x)) }
	f := must(cheb.New(want, -1, 1, periodic))
	assert.True(t, f.IsPeriodic())
	assert.InDelta(t, 29, f.Len(), 2)
	assertFun(t, want, f, 4*eps)
	assertFun(t, want, f.Chebyshev(), 16*eps)
	assert.InDelta(t, 2*1.2660658777520084, f.Integral(), 1e-15, "twice the Bessel value I₀(1)")

	aliased := func(x float64) float64 { return math.Sin(x) + 0.1*math.Cos(64*x) }
	assertFun(t, aliased, must(cheb.New(aliased, 0, 2*math.Pi, periodic)), 1e-13)

	x := must(cheb.Identity(-1, 1))
	for name, g := range map[string]*cheb.Fun{
		"square": must(f.Mul(f)), "derivative": f.Derivative(), "exponential": must(f.Exp()), "root": must(f.Sqrt()),
		"quotient": must(f.Derivative().Div(f)), "shift": must(f.AddConstant(1)), "magnitude": must(f.Abs()),
		"antiderivative": must(f.Derivative().Antiderivative()),
	} {
		assert.True(t, g.IsPeriodic(), name)
	}
	assert.False(t, must(f.Add(x)).IsPeriodic())
	assert.InDelta(t, f.Integral(), must(f.Antiderivative()).At(1), 1e-14)
}

func TestFunctionsThatAreNotPeriodicAreReported(t *testing.T) {
	for name, f := range map[string]real1{"jump": math.Exp, "kink": math.Cos, "wrong period": wave(3.14159)} {
		_, err := cheb.New(f, -1, 1, &cheb.Options{Periodic: true, MaxLen: 4096})
		assert.ErrorIs(t, err, cheb.ErrNotPeriodic, name)
		assert.ErrorIs(t, err, cheb.ErrUnresolved, name)
	}
	_, err := cheb.New(func(x float64) float64 { return math.Abs(math.Cos(x)) }, 0, math.Pi, &cheb.Options{Periodic: true, MaxLen: 4096})
	assert.ErrorIs(t, err, cheb.ErrUnresolved)
	assert.NotErrorIs(t, err, cheb.ErrNotPeriodic)
}

func TestFromData(t *testing.T) {
	cubic := func(x float64) float64 { u := x - 3; return 1 + 2*u + 4*u*u*u - 3*u }
	assertFun(t, cubic, must(cheb.FromCoeffs([]float64{1, 2, 0, 1}, 2, 4)), 4*eps)
	trig := func(x float64) float64 {
		θ := math.Pi * (x - 2)
		return 1 + 2*math.Cos(θ) + 3*math.Sin(θ) + 4*math.Cos(2*θ)
	}
	assertFun(t, trig, must(cheb.FromFourierCoeffs([]float64{1, 2, 3, 4}, 2, 4)), 16*eps)
	sampled := func(f real1, xs []float64) []float64 {
		for i, x := range xs {
			xs[i] = f(x)
		}
		return xs
	}
	sampleAccuracy := &cheb.Options{Tol: 1e-14} // the points are rounded
	for _, n := range []int{4, 5, 7, 16, 100, 725} {
		f := must(cheb.FromValues(sampled(cubic, cheb.Points(n, 2, 4)), 2, 4))
		assertFun(t, cubic, f, 1e-14)
		assert.Equal(t, 4, must(f.Simplify(sampleAccuracy)).Len())
		g := must(cheb.FromPeriodicValues(sampled(trig, cheb.PeriodicPoints(n, 2, 4)), 2, 4))
		assertFun(t, trig, g, 1e-14)
		assert.Equal(t, 5, must(g.Simplify(sampleAccuracy)).Len())
	}

	coeffs := [][]float64{{1, 1}, {5}}
	f := must(cheb.FromPieces([]float64{0, 2, 3}, coeffs))
	coeffs[0][0], f.Coeffs()[0], f.Breakpoints()[0] = 9, 9, 9
	assert.Equal(t, []float64{0, 1, 5}, []float64{f.At(0), f.At(1), f.At(2)}, "nothing is shared")
	assert.Equal(t, f.Coeffs(), must(cheb.Join(f.Piece(0), f.Piece(1))).Coeffs())
	assert.LessOrEqual(t, testing.AllocsPerRun(10, func() { must(cheb.FromPieces([]float64{0, 2, 3}, coeffs)) }), 3.0)
}

func TestAtAllAgreesWithAt(t *testing.T) {
	fs := kinds()
	fs["long"] = build(wave(9000), 0, 1)
	fs["long periodic"] = must(cheb.New(wave(400*math.Pi), 0, 1, periodic))
	for name, f := range fs {
		xs := slices.Concat(spread(4200, 0, 1), []float64{0.9, 0.3, 0.1, 1, 1 + eps, 0.5})
		values := slices.Clone(xs)
		f.AtAll(values, values)
		for i := len(xs) - 1; i >= 0; i -= 1 + (len(xs)-i)/8 {
			require.InDelta(t, f.At(xs[i]), values[i], 10*eps*float64(f.Len())*(1+math.Abs(values[i])), "%s at %g", name, xs[i])
		}
		outside := []float64{-1e-9, 1 + 1e-9, nan, inf, -inf}
		f.AtAll(values[:len(outside)], outside)
		for i, x := range outside {
			assert.True(t, math.IsNaN(f.At(x)) && math.IsNaN(values[i]), "%s at %g", name, x)
		}
		assert.Panics(t, func() { f.AtAll(nil, xs) })
	}
}

func TestNarrowPiecesFarFromZeroAreEvaluatedExactly(t *testing.T) {
	const a, b = 1 - 1001*eps/2, 1 // the midpoint is no float64
	ramp := must(cheb.FromCoeffs([]float64{0.5, 0.5}, a, b))
	xs := cheb.Points(9, a, b)
	values := make([]float64, len(xs))
	ramp.AtAll(values, xs)
	for i, x := range xs {
		assert.InDeltaSlice(t, []float64{(x - a) / (b - a), (x - a) / (b - a)}, []float64{ramp.At(x), values[i]}, 2*eps)
	}
	assert.InDelta(t, ramp.At(xs[5]), must(ramp.Restrict(xs[2], xs[7])).At(xs[5]), 4*eps)
}
