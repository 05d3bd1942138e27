package cheb_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/chebgo/chebgo/cheb"
)

// multiples returns k·step for k from first to last.
func multiples(step float64, first, last int) (xs []float64) {
	for k := first; k <= last; k++ {
		xs = append(xs, float64(k)*step)
	}
	return xs
}

func power(centre, order float64) real1 {
	return func(x float64) float64 { return math.Pow(x-centre, order) }
}

func TestRoots(t *testing.T) {
	for _, c := range []struct {
		name  string
		f     real1
		opts  *cheb.Options
		roots []float64
		tol   float64
	}{
		{"paper", paperExample, nil, []float64{-1, -0.33868318867283276, 0.6153489507841584}, 2e-15},
		{"paper at 1e-6", paperExample, &cheb.Options{Tol: 1e-6}, []float64{-1, -0.338683, 0.615349}, 1e-6},
		{"many", wave(1000), nil, multiples(math.Pi/1000, -318, 318), 1e-15},
		{"at both ends", wave(100 * math.Pi), nil, multiples(0.01, -100, 100), 1e-15},
		{"periodic", wave(3 * math.Pi), periodic, multiples(1.0/3, -3, 3), 1e-15},
		{"at breakpoints", wave(2 * math.Pi), breaksAt(-0.5, 0, 0.5+eps), multiples(0.5, -2, 2), 1e-15},
		{"none", math.Exp, nil, nil, 0},
		{"just outside", func(x float64) float64 { return x + 1 + 1e-13 }, nil, nil, 0},
		{"just inside", func(x float64) float64 { return x + 1 - 1e-13 }, nil, []float64{-1 + 1e-13}, 1e-15},
		{"near miss", func(x float64) float64 { return x*x + 1e-13 }, nil, nil, 0},
		{"close pair", func(x float64) float64 { return 1e-10*x*x*x + x*x - 1e-12 }, nil, []float64{-1e-6, 1e-6}, 1e-9},
		{"tangencies", func(x float64) float64 { return 1 - math.Cos(20*math.Pi*x) }, nil, multiples(0.1, -10, 10), 1e-14},
		{"many tangencies", func(x float64) float64 { return math.Pow(math.Sin(400*x), 2) }, nil, multiples(math.Pi/400, -127, 127), 1e-14},
		{"many triple roots", func(x float64) float64 { return math.Pow(math.Sin(300*x), 3) }, nil, multiples(math.Pi/300, -95, 95), 1e-12},
		{"triple", power(0.3, 3), nil, []float64{0.3}, 1e-14},
		{"sixfold", power(0.3, 6), nil, []float64{0.3}, 1e-13},
		{"twentyfold", power(0, 20), nil, []float64{0}, 1e-3},
		{"fourfold at an end", power(1, 4), nil, []float64{1}, 0},
		{"kink", func(x float64) float64 { return math.Abs(x - 0.1) }, split, []float64{0.1}, 0},
		{"jump across zero", func(x float64) float64 { return sign(x - 0.1) }, split, nil, 0},
		{"graded ends", func(x float64) float64 { return math.Sqrt(1 - x*x) }, split, []float64{-1, 1}, 0},
		{"graded ends that round to NaN", func(x float64) float64 { return math.Sqrt(2 - math.Pow(math.Sqrt2*x, 2)) }, split, []float64{-1, 1}, 0},
		{"zero", constant(0), nil, nil, 0},
		{"tails", func(x float64) float64 { return math.Exp(-100 * x * x) }, nil, nil, 0},
		{"root between tails", func(x float64) float64 { return x * math.Exp(-100*x*x) }, nil, []float64{0}, 1e-15},
		{"tails in pieces", func(x float64) float64 { return math.Exp(-400 * x * x) }, breaksAt(-0.5, 0.3, 0.4), nil, 0},
	} {
		t.Run(c.name, func(t *testing.T) {
			assertPoints(t, c.roots, must(cheb.New(c.f, -1, 1, c.opts)).Roots(), c.tol)
		})
	}
}

func TestRootsOfADampedWave(t *testing.T) {
	f := build(func(x float64) float64 { return math.Exp(-x) * math.Sin(5*x) }, 0, 30)
	assertPoints(t, multiples(math.Pi/5, 0, 47), f.Roots(), 0.01) // the last waves are 13 digits down
}

func TestRootsOfGivenSeries(t *testing.T) {
	for _, last := range []float64{0, 1e-300, 1e-17} {
		assertPoints(t, []float64{-0.5}, must(cheb.FromCoeffs([]float64{1, 2, 0, last}, -1, 1)).Roots(), eps)
	}
	for _, n := range []int{1, 2, 15, 16, 17, 64, 2000} {
		coeffs, want := make([]float64, n+1), make([]float64, n)
		coeffs[n] = 1
		for k := range want {
			want[k] = -math.Cos((float64(k) + 0.5) * math.Pi / float64(n))
		}
		assertPoints(t, want, must(cheb.FromCoeffs(coeffs, -1, 1)).Roots(), 4*eps)
	}
	// Pieces that meet only to 13 digits, as a solver's do, neither lose nor double a root there.
	for _, gap := range []float64{1e-13, -1e-13} {
		f := must(cheb.FromPieces([]float64{-2, 0, 2}, [][]float64{{-1 + gap, 1}, {1 - gap, 1}}))
		assert.Equal(t, []float64{0}, f.Roots())
	}
}

func TestCuttingAtRootsKeepsThemAll(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	coeffs := make([]float64, 2000)
	for k := range coeffs {
		coeffs[k] = rng.NormFloat64()
	}
	f := must(cheb.FromCoeffs(coeffs, -1, 1))
	assert.Equal(t, f.Roots(), must(f.Abs()).Roots())
}

func TestHighPowersInventNoRoots(t *testing.T) {
	assert.Empty(t, must(must(cheb.Identity(0.5, 1)).Pow(4096)).Roots())
}

func TestRoundingErrorsHaveNoRoots(t *testing.T) {
	sin, cos := build(math.Sin, 0, 10), build(math.Cos, 0, 10)
	zero := must(must(must(sin.Mul(sin)).Add(must(cos.Mul(cos)))).AddConstant(-1))
	assert.Empty(t, zero.Roots())
	assert.Equal(t, []float64{0}, must(zero.Sign()).Coeffs())
}

func TestRootsSurviveALongRecurrence(t *testing.T) {
	x := must(cheb.Identity(-1, 1))
	previous, current := must(cheb.Constant(1, -1, 1)), x
	for range 199 {
		previous, current = current, must(must(x.Mul(current)).Scale(2).Sub(previous))
	}
	assert.Len(t, current.Roots(), 200)
}

func TestMinAndMax(t *testing.T) {
	value, x := build(paperExample, -1, 1).Max()
	assert.InDelta(t, 0.10867157324127973, value, 2e-16)
	assert.InDelta(t, 1, 3*math.Exp(-1/(x+1))/((x+1)*(x+1)), 1e-12, "the derivative vanishes")

	value, x = build(math.Exp, -1, 2).Min()
	assert.InDelta(t, 1/math.E, value, 4e-15)
	assert.Equal(t, -1.0, x)

	saw := must(cheb.New(func(x float64) float64 { return x - 2*step(x >= 1) }, 0, 2, breaksAt(1)))
	value, x = saw.Max()
	assert.InDeltaSlice(t, []float64{1, 1}, []float64{value, x}, 4*eps, "a one-sided limit")
	assert.InDelta(t, 1, saw.NormInf(), 4*eps)

	for _, n := range []float64{3, 8, 16, 32, 64} { // their turning points lie on the borders of panels
		f := must(cheb.New(func(x float64) float64 { return math.Cos(n * x) }, 0, 2*math.Pi, periodic))
		require.Len(t, f.LocalExtrema(), int(2*n))
		value, _ = f.Min()
		assert.InDelta(t, -1, value, 1e-13)
	}
}

// Min and Max pass over most of the interval, and LocalExtrema looks everywhere.
func TestPeaksAreAmongTheLocalExtrema(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := 2; n < 400; n++ {
		coeffs := make([]float64, n)
		for k := range coeffs {
			coeffs[k] = rng.NormFloat64() * math.Exp(-float64(n%7*k)/40)
		}
		coeffs[0] *= float64(1 + n%3*50)
		f := must(cheb.FromCoeffs(coeffs, -1, 1))
		lowest, highest := math.Inf(1), math.Inf(-1)
		for _, e := range f.LocalExtrema() {
			lowest, highest = min(lowest, e.Value), max(highest, e.Value)
		}
		least, _ := f.Min()
		greatest, x := f.Max()
		assert.InDeltaSlice(t, []float64{lowest, highest, f.At(x)}, []float64{least, greatest, greatest}, 1e-13*f.NormInf(), "length %d", n)
	}
}

func TestLocalExtrema(t *testing.T) {
	places := func(f *cheb.Fun) (xs []float64) {
		extrema := f.LocalExtrema()
		for i, e := range extrema {
			assert.InDelta(t, f.At(e.X), e.Value, 1e-14)
			assert.True(t, i == 0 || e.IsMax != extrema[i-1].IsMax && e.IsMax == (e.Value > extrema[i-1].Value))
			xs = append(xs, e.X)
		}
		return xs
	}
	assertPoints(t, []float64{0, math.Pi / 2, 3 * math.Pi / 2, 6}, places(build(math.Sin, 0, 6)), 1e-14)
	assertPoints(t, []float64{math.Pi / 2, 3 * math.Pi / 2}, places(must(cheb.New(math.Sin, 0, 2*math.Pi, periodic))), 1e-14)
	assertPoints(t, []float64{0, math.Pi}, places(must(cheb.New(math.Cos, 0, 2*math.Pi, periodic))), 1e-14)
	assertPoints(t, []float64{-1, 0.2, 1}, places(must(cheb.New(func(x float64) float64 { return math.Abs(x - 0.2) }, -1, 1, split))), 0)
	assertPoints(t, []float64{-1, 1}, places(build(power(0.1, 3), -1, 1)), 0)
	assert.Len(t, places(build(func(x float64) float64 { return math.Exp(-100 * x * x) }, -1, 1)), 3)
	assert.Empty(t, places(must(cheb.Constant(2, 0, 1))))
}
