package dct

import (
	"math"
	"slices"
	"sync"
	"testing"

	dsp "github.com/mjibson/go-dsp/fft"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/chebgo/chebgo/internal/guard"
	"github.com/chebgo/chebgo/internal/vec"
)

const eps = 0x1p-52

func distance(x, y []float64) float64 {
	d := make([]float64, len(x))
	vec.Sub(d, x, y)
	return vec.MaxAbs(d)
}

func sample(f func(float64) float64, n int) []float64 {
	x := make([]float64, n)
	Points(x)
	for j := range x {
		x[j] = f(x[j])
	}
	return x
}

func points(n int) []float64 { return sample(func(x float64) float64 { return x }, n) }

func TestPointsAreSymmetricAndNested(t *testing.T) {
	assert.Empty(t, points(0))
	assert.Equal(t, []float64{0}, points(1))
	for _, m := range []int{1, 2, 3, 8, 16, 31, 724, 4096} {
		x, double, triple := points(m+1), points(2*m+1), points(3*m+1)
		require.Equal(t, -1.0, x[0])
		for j, v := range x {
			want := -math.Cos(math.Pi * float64(j) / float64(m))
			if !(math.Abs(v-want) <= 3*eps) || v != -x[m-j] || v != double[2*j] || v != triple[3*j] {
				t.Fatalf("point %d of %d is %v: want %v, mirrored %v, refined %v and %v",
					j, m+1, v, want, x[m-j], double[2*j], triple[3*j])
			}
		}
	}
}

func TestEveryLengthMatchesTheDefinition(t *testing.T) {
	arena := guard.NewArena(1)
	for n := range 140 {
		c, values, want := arena.Random(n), arena.Random(n), make([]float64, n)
		m := max(n-1, 1)
		for j := range want {
			for k, v := range c {
				want[j] += v * math.Cos(math.Pi*float64(k*(m-j)%(2*m))/float64(m))
			}
		}
		ToValues(values, c)
		require.LessOrEqual(t, distance(values, want), 2*eps*float64(n), "values, length %d", n)
		twin := arena.Random(n)
		transform(twin, c, toValues, false)
		require.LessOrEqual(t, distance(values, twin), 2*eps*float64(n), "twin, length %d", n)
		ToCoeffs(values, values)
		require.LessOrEqual(t, distance(values, c), 8*eps, "coefficients, length %d", n)
		require.True(t, arena.Intact(), "length %d", n)
	}
}

func TestPowersOfTwoMatchTwinAndGoDSP(t *testing.T) {
	arena := guard.NewArena(2)
	for m := minFast; m <= 1<<14; m *= 2 {
		values, got, twin := arena.Random(m+1), arena.Random(m+1), arena.Random(m+1)
		extension := append(slices.Clone(values[1:]), values[:m]...)
		slices.Reverse(extension[:m])
		want := make([]float64, m+1)
		for k, c := range dsp.FFTReal(extension)[:m+1] {
			want[k] = real(c) / float64(m)
		}
		want[0], want[m] = want[0]/2, want[m]/2

		ToCoeffs(got, values)
		transform(twin, values, toCoeffs, false)
		tol := 16 * eps / math.Sqrt(float64(m))
		require.LessOrEqual(t, distance(got, want), tol, "against go-dsp, length %d", m+1)
		require.LessOrEqual(t, distance(got, twin), tol, "against the twin, length %d", m+1)
		ToValues(got, got)
		transform(twin, twin, toValues, false)
		require.LessOrEqual(t, max(distance(got, values), distance(twin, values)), 8*eps, "back, length %d", m+1)
		require.True(t, arena.Intact(), "length %d", m+1)
	}
}

func TestTailNoise(t *testing.T) {
	lengths := []int{30, 51, 98, 101, 344, 725, 1001, 1449, 2188, 65522, 2*maxKept + 1}
	for m := 32; m <= 1<<16; m *= 2 {
		lengths = append(lengths, m+1)
	}
	for _, n := range lengths {
		c := sample(math.Exp, n)
		ToCoeffs(c, c)
		// The coefficients of exp are I₀(1), 2·I₁(1), …, and below 1e-19 from degree 17 on.
		assert.LessOrEqual(t, distance(c[:2], []float64{1.2660658777520083356, 1.1303182079849700544}), 3*eps, "length %d", n)
		assert.LessOrEqual(t, vec.MaxAbs(c[17:]), 2e-16, "length %d", n)
	}
}

func TestPowersOfTwoKeepSymmetryExactly(t *testing.T) {
	for _, n := range []int{17, 33, 257} {
		for parity, f := range []func(float64) float64{math.Sin, math.Cos} {
			c := sample(f, n)
			ToCoeffs(c, c)
			for k := parity; k < n; k += 2 {
				require.Zero(t, c[k], "degree %d of %d", k, n)
			}
		}
	}
}

func TestExtremeValues(t *testing.T) {
	for _, n := range []int{2, 13, 24, 33} {
		c, huge := sample(math.Exp, n), sample(func(x float64) float64 { return 0x1p1022 * math.Exp(x) }, n)
		ToCoeffs(c, c)
		ToCoeffs(huge, huge)
		vec.Scale(huge, 0x1p-1022, huge)
		assert.Equal(t, c, huge, "length %d", n)

		c[n/2] = math.NaN()
		ToCoeffs(c, c)
		assert.True(t, math.IsNaN(c[0]), "length %d", n)
	}
	assert.Panics(t, func() { ToCoeffs(make([]float64, 16), make([]float64, 17)) })
}

func TestConcurrentUseWithEvictions(t *testing.T) {
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			for n := 2; n < 3*len(shortPlans); n++ {
				c := points(n)
				ToCoeffs(c, c)
				c[1]--
				assert.LessOrEqual(t, vec.MaxAbs(c), 4*eps, "length %d", n)
			}
		})
	}
	group.Wait()
}
