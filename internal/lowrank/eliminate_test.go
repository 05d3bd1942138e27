package lowrank

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/chebgo/chebgo/internal/dense"
	"github.com/chebgo/chebgo/internal/vec"
)

// frontMatrix has singular values that fall slowly and steadily.
func frontMatrix(rows, cols int, steepness float64) dense.Matrix {
	m, xs, ys := lasting.matrix(rows, cols), probeGrid(rows), probeGrid(cols)
	for i, x := range xs {
		for j, y := range ys {
			m.Row(i)[j] = math.Tanh(steepness * (x + y))
		}
	}
	return m
}

var residuals = map[string]func(*arena, dense.Matrix, float64) residual{
	"eager":    func(a *arena, m dense.Matrix, _ float64) residual { return newEagerResidual(a, m) },
	"deferred": func(a *arena, m dense.Matrix, level float64) residual { return newDeferredResidual(a, m, level) },
}

func TestBothResidualsReproduceTheMatrix(t *testing.T) {
	const level = 1e-12
	ranks := map[string]int{}
	for name, start := range residuals {
		a, m := new(arena), frontMatrix(151, 203, 6)
		r, col, row := start(a, a.clone(m), level), make([]float64, m.Rows), make([]float64, m.Cols)
		for i, j, pivot := r.pivot(); math.Abs(pivot) > level; i, j, pivot = r.pivot() {
			assert.InDelta(t, m.Row(i)[j], pivot, 1e-14, name)
			r.step(col, row)
			assert.Less(t, max(vec.MaxAbs(col), vec.MaxAbs(row)), 1.06, name)
			for k, multiplier := range col {
				vec.Axpy(m.Row(k), -multiplier*pivot, row)
			}
			ranks[name]++
		}
		assert.Less(t, vec.MaxAbs(m.Data), 1.01*level, name)
	}
	assert.InDelta(t, ranks["eager"], ranks["deferred"], 4)
}

func BenchmarkEliminate(b *testing.B) {
	for _, n := range []int{201, 401, 801} {
		m := frontMatrix(n, n, float64(n)/40)
		for name, start := range residuals {
			b.Run(fmt.Sprint(n, "/", name), func(b *testing.B) {
				a, col, row := new(arena), make([]float64, n), make([]float64, n)
				for b.Loop() {
					a.release(0)
					r := start(a, a.clone(m), 0)
					for range n / 3 {
						r.pivot()
						r.step(col, row)
					}
				}
			})
		}
	}
}
