package vec

import (
	"math"
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/chebgo/chebgo/internal/guard"
)

// precision leaves over 100 good bits after an angle of 2³⁰ is halved and doubled again.
const precision = 192

func exact(x float64) *big.Float { return new(big.Float).SetPrec(precision).SetFloat64(x) }

// exactPair returns cosh x and sinh x for sign 1, and cos x and sin x for sign -1. It sums their
// Taylor series at a small fraction of x, and doubles the argument back.
func exactPair(x, sign float64) (c, s *big.Float) {
	halvings := max(math.Ilogb(x)+8, 0)
	r, term := exact(math.Ldexp(x, -halvings)), exact(1)
	c, s = exact(1), exact(0)
	for k := 1.0; k < 18; k += 2 {
		s.Add(s, term.Quo(term.Mul(term, r), exact(k)))
		c.Add(c, term.Quo(term.Mul(term, r), exact(sign*(k+1))))
	}
	for range halvings {
		square := exact(sign)
		square.Mul(square, s).Mul(square, s)
		s.Mul(s, c).Add(s, s)
		c.Mul(c, c).Add(c, square)
	}
	return c, s
}

func exactExp(x float64) *big.Float {
	if x < 0 {
		return exact(1).Quo(exact(1), exactExp(-x))
	}
	c, s := exactPair(x, 1)
	return c.Add(c, s)
}

// exactLog refines the float y ≈ log x by a Newton step, to y + x·exp(-y) - 1.
func exactLog(x float64) *big.Float {
	y := logGo(x)
	e := exactExp(-y)
	return e.Mul(e, exact(x)).Sub(e, exact(1)).Add(e, exact(y))
}

var elementaries = []struct {
	name     string
	kernel   func(dst, x []float64)
	id       elementary
	exact    func(x float64) *big.Float
	ulps     float64
	argument func(u float64) float64 // spreads [-1, 1) over the assembly's range
}{
	{"Exp", Exp, exp, exactExp, 1, func(u float64) float64 { return 709 * u * u * u }},
	{"Log", Log, log, exactLog, 1, func(u float64) float64 { return math.Exp(708 * math.Pow(u, 9)) }},
	{"Sin", Sin, sin, func(x float64) *big.Float { _, s := exactPair(x, -1); return s }, 1, angle},
	{"Cos", Cos, cos, func(x float64) *big.Float { c, _ := exactPair(x, -1); return c }, 1, angle},
	{"Tanh", Tanh, tanh, func(x float64) *big.Float { c, s := exactPair(x, 1); return s.Quo(s, c) }, 3,
		func(u float64) float64 { return 25 * u * u * u }},
	{"Sinh", Sinh, sinh, func(x float64) *big.Float { _, s := exactPair(x, 1); return s }, 3,
		func(u float64) float64 { return 709 * math.Pow(u, 7) }},
	{"Cosh", Cosh, cosh, func(x float64) *big.Float { c, _ := exactPair(x, 1); return c }, 3,
		func(u float64) float64 { return 709 * math.Pow(u, 7) }},
}

// angle gives angles of all sizes for positive u, and for the others the floats next to multiples
// of π/2, where the reduction cancels worst.
func angle(u float64) float64 {
	if u < 0 {
		return math.Pi / 2 * math.Round(-math.Exp2(-29*u))
	}
	return math.Exp2(32*u - 2)
}

func TestElementaryAccuracy(t *testing.T) {
	for _, f := range elementaries {
		x, got := guard.NewArena(1).Random(1500), make([]float64, 1500)
		for i, u := range x {
			x[i] = f.argument(u)
		}
		f.kernel(got, x)
		for i, v := range x {
			want := f.exact(v)
			rounded, _ := want.Float64()
			miss, _ := want.Sub(want, exact(got[i])).Float64()
			ulp := math.Ldexp(eps, max(math.Ilogb(rounded), -1022))
			tol := f.ulps * ulp
			if !Accelerated() {
				// Package math promises no more than the result at a nearby argument.
				tol = 4*ulp + math.Abs(twins[f.id](v*(1+eps))-twins[f.id](v))
			}
			if !(math.Abs(miss) <= tol) {
				t.Errorf("%s(%v) = %v, off by %.2f units in the last place", f.name, v, got[i], miss/ulp)
			}
		}
	}
}

var specials = []float64{
	0, math.Copysign(0, -1), 1, -1, math.Inf(1), math.Inf(-1), math.NaN(), 5e-324, -5e-324, 1e-310, 0x1p-1022,
	1e-200, math.MaxFloat64, -math.MaxFloat64, 1e22, -0x1p31, 711, -711, -720, -745, -746, 709.25, -709.25,
}

func TestElementarySpecialValuesMatchTwins(t *testing.T) {
	got, want := make([]float64, len(specials)), make([]float64, len(specials))
	for _, f := range elementaries {
		f.kernel(got, specials)
		f.id.applyGo(want, specials)
		for i, x := range specials {
			if !same(got[i], want[i]) && !(math.Abs(got[i]/want[i]-1) <= 2*eps) {
				t.Errorf("%s(%v) = %v, want %v", f.name, x, got[i], want[i])
			}
		}
	}
}

func TestElementaryAtTheEndsOfTheRange(t *testing.T) {
	for id, x := range map[elementary]float64{exp: 709.78, log: 0x1p-1070, sinh: -710.47, cosh: 710.47} {
		f, got := elementaries[id], []float64{x}
		want, _ := f.exact(x).Float64()
		f.kernel(got, got)
		require.InEpsilon(t, want, got[0], 3*eps, "%s(%v)", f.name, x)
	}
}

func TestElementaryIgnoresPositionAndNeighbours(t *testing.T) {
	arena := guard.NewArena(2)
	for _, f := range elementaries {
		for n := range maxLen {
			x, got, alone := arena.Random(n), arena.Random(n), arena.Random(1)
			for i, u := range x {
				if x[i] = f.argument(u); (i+n)%11 == 0 {
					x[i] = specials[n%len(specials)]
				}
			}
			inPlace := arena.Copy(x)
			f.kernel(got, x)
			f.kernel(inPlace, inPlace)
			for i := range x {
				if f.kernel(alone, x[i:]); !same(got[i], alone[0]) || !same(got[i], inPlace[i]) {
					t.Fatalf("%s(%v) at %d of %d: %v, in place %v, alone %v", f.name, x[i], i, n, got[i], inPlace[i], alone[0])
				}
			}
			require.True(t, arena.Intact(), "%s, length %d", f.name, n)
		}
	}
}
