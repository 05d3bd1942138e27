package march

import (
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/chebgo/chebgo/internal/lanes"
	"github.com/chebgo/chebgo/internal/vec"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// randomJacobian returns the Jacobian, by differences, of y′ = A·y for a sparse A within the band.
func randomJacobian(t *testing.T, rng *rand.Rand, n int, band Band) (*jacobian, [][]float64) {
	a := make([][]float64, n)
	for i := range a {
		a[i] = make([]float64, n)
		for k, to := band.columns(i, n); k < to; k++ {
			a[i][k] = float64(rng.IntN(2)) * rng.NormFloat64()
		}
	}
	s := &state{System: System{N: n, Band: band, F: func(dy []float64, _ float64, y []float64) {
		for i, row := range a {
			dy[i] = 0
			for k, x := range row {
				dy[i] += x * y[k]
			}
		}
	}}}
	s.setTolerance(Settings{RelTol: 1e-6, OwnTol: 1e-6})
	require.NoError(t, s.needJacobian())
	one := slices.Repeat([]float64{1}, n)
	s.jacobian.update(0, one, one)
	assert.Equal(t, 1+min(n, band.Lower+band.Upper+1), s.Evaluations)
	for i, row := range s.jacobian.rows {
		from, to := band.columns(i, n)
		assert.InDeltaSlice(t, a[i][from:to], row[from:to], 1e-6)
		copy(a[i][from:to], row[from:to])
	}
	return s.jacobian, a
}

func TestFactorsSolveTheirSystems(t *testing.T) {
	const h = 40 // large enough that the diagonal is no pivot by default
	rng := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{1, 2, 5, 30} {
		for _, band := range []Band{{0, 0}, {1, 1}, {3, 0}, {0, 2}, {1, 4}, {n, n}} {
			band = Band{min(band.Lower, n-1), min(band.Upper, n-1)}
			j, a := randomJacobian(t, rng, n, band)
			want, x, rows := make([]float64, n), make([]float64, n), make([]lanes.Row, n)
			for i := range want {
				want[i] = rng.NormFloat64()
			}
			for i, row := range a {
				for k, entry := range row {
					x[i] -= h * entry * want[k]
				}
				for lane := range lanes.Pairs {
					rows[i][lane], rows[i][lanes.Pairs+lane] = x[i]+diagonal.shifts[lane]*want[i], diagonal.shifts[lanes.Pairs+lane]*want[i]
				}
				x[i] += want[i]
			}
			var plain realLU
			require.True(t, plain.factor(j, h, slices.Repeat([]float64{1}, n)))
			residual := slices.Clone(x)
			plain.solve(x)
			for i, row := range a {
				assert.InDelta(t, residual[i], x[i]-h*vec.Dot(row, x), 1e-10, "order %d, band %v", n, band)
			}

			var shifted shiftedLU
			require.NoError(t, shifted.factor(j, h))
			shifted.solve(rows)
			for i, row := range rows {
				for lane := range lanes.Pairs {
					assert.Less(t, cmplx.Abs(complex(row[lane]-want[i], row[lanes.Pairs+lane])), 1e-9, "order %d, band %v", n, band)
				}
			}
		}
	}
}
