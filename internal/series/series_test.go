package series

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/integrate/quad"
)

// random returns a series whose coefficients do not decay, the hardest kind for every shortcut.
func random(n int, periodic bool) Series {
	rng := rand.New(rand.NewPCG(uint64(n), 1))
	s := Series{C: make([]float64, n), Periodic: periodic}
	for k := range s.C {
		s.C[k] = rng.NormFloat64() / math.Sqrt(float64(n))
	}
	return s
}

// byDefinition sums the series term by term.
func byDefinition(s Series, t float64) (sum float64) {
	for k, c := range s.C {
		switch {
		case !s.Periodic:
			sum += c * math.Cos(float64(k)*math.Acos(t))
		case k%2 == 1 || k == 0:
			sum += c * math.Cos(float64((k+1)/2)*math.Pi*(t+1))
		default:
			sum += c * math.Sin(float64(k/2)*math.Pi*(t+1))
		}
	}
	return sum
}

func eachSeries(do func(s Series, tol float64)) {
	for _, n := range []int{1, 3, 9, 15, 17, 65, 201} {
		do(random(n, false), 20*Eps*float64(n))
		do(random(n, true), 20*Eps*float64(n))
	}
}

var somePoints = []float64{-1, -0.99, -0.5, 0, 0.123, 0.77, 1}

func TestEveryWayOfEvaluatingAgrees(t *testing.T) {
	eachSeries(func(s Series, tol float64) {
		atlas, part, square := NewAtlas(s), s.Restrict(-0.2, 0.4), s.Mul(s)
		for _, x := range somePoints {
			want := byDefinition(s, x)
			require.InDelta(t, want, s.At(x), tol)
			require.InDelta(t, want*want, square.At(x), 4*tol)
			require.InDelta(t, byDefinition(s, 0.1+0.3*x), part.At(x), tol)
			if atlas.Panels() > 1 {
				require.InDelta(t, want, atlas.at(x), tol)
			}
		}
		for _, n := range []int{len(s.C), len(s.C) + 5, GridSize(len(s.C), s.Periodic)} {
			values := s.Values(n)
			require.InDelta(t, byDefinition(s, Grid(n, s.Periodic)[n/3]), values[n/3], tol)
			require.InDeltaSlice(t, s.C, FromValues(values, s.Periodic).C[:len(s.C)], 8*Eps)
		}
	})
}

func TestTheSeriesIsMonotoneBetweenKnots(t *testing.T) {
	eachSeries(func(s Series, tol float64) {
		atlas := NewAtlas(s)
		var knots []Knot
		atlas.Knots(math.Inf(1), func(k Knot) { knots = append(knots, k) })
		for i, next := range knots[1:] {
			from, to := atlas.T(knots[i]), atlas.T(next)
			require.LessOrEqual(t, from, to)
			require.InDelta(t, s.At(to), next.Value, float64(len(s.C))*tol)
			direction, previous := math.Copysign(1, next.Value-knots[i].Value), s.At(from)
			for j := 1.0; j <= 8; j++ {
				value := s.At(from + (to-from)*j/8)
				require.GreaterOrEqual(t, direction*(value-previous), -tol)
				previous = value
			}
		}
	})
}

func TestDeflateUndoesInflate(t *testing.T) {
	s := random(12, false)
	for _, side := range Sides {
		inflated := s.Inflate(side)
		assert.InDelta(t, (1-side.T()*0.3)*s.At(0.3), inflated.At(0.3), 8*Eps)
		assert.InDeltaSlice(t, s.C, inflated.Deflate(side).C, 32*Eps)
	}
}

func TestPatchRestoresMissingValues(t *testing.T) {
	for _, periodic := range []bool{false, true} {
		n := GridSize(32, periodic)
		want, missing := random(9, periodic).Values(n), []int{0, 7, n - 1}
		values := slices.Clone(want)
		for _, j := range missing {
			values[j] = math.NaN()
		}
		Patch(values, Grid(n, periodic), missing, periodic)
		assert.InDeltaSlice(t, want, values, 1e-12)
	}
}

func gauss(f func(float64) float64, a, b float64) float64 { return quad.Fixed(f, a, b, 400, nil, 0) }

func TestWeightedIntegrals(t *testing.T) {
	// With t = -cos 2φ the weight (1+t)^-½ (1-t)^(3/2) dt is 8·cos⁴φ dφ.
	s := random(40, false)
	want := gauss(func(φ float64) float64 { return 8 * math.Pow(math.Cos(φ), 4) * s.At(-math.Cos(2*φ)) }, 0, math.Pi/2)
	assert.InDelta(t, want/2, s.WeightedMean(-0.5, 1.5), 1e-14)
	assert.InDelta(t, 2*s.WeightedMean(-0.3, 0), s.WeightedAntiderivative(-0.3).End(Right)*math.Pow(2, 0.7), 1e-14)
}

func TestConvolutionAgainstQuadrature(t *testing.T) {
	for _, lengths := range [][2]int{{1, 1}, {1, 6}, {7, 2}, {30, 30}, {200, 120}} {
		s, r := random(lengths[0], false), random(lengths[1], false).Mirrored()
		rising, falling := s.ConvolveRising(r), s.ConvolveFalling(r)
		for _, x := range somePoints {
			assert.InDelta(t, gauss(func(τ float64) float64 { return s.At(τ) * r.At(x-1-τ) }, -1, x), rising.At(x), 1e-13)
			assert.InDelta(t, gauss(func(τ float64) float64 { return s.At(τ) * r.At(x+1-τ) }, x, 1), falling.At(x), 1e-13)
		}
	}
}
