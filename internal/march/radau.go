package march

import (
	"sync"

	"github.com/chebgo/chebgo/internal/basis"
	"github.com/chebgo/chebgo/internal/lanes"
	"gonum.org/v1/gonum/mat"
)

// radauTables describes collocation at the right Radau points of a step of length 1. With A the
// matrix that integrates from 0 to each point, the stages' increments Z obey Z = h·A·F(y + Z).
type radauTables struct {
	points    lanes.Row
	integrate lanes.Matrix // A
	// analysis turns increments into the Chebyshev coefficients of degree 1 and above.
	analysis lanes.Matrix
}

// diagonalForm is A⁻¹ = T·Λ·T⁻¹. The eigenvalues come in conjugate pairs, and in T's basis Newton's
// equations fall apart into (λ·I - h·J)·x = b, one for each pair (Butcher, 1976). T is ill
// conditioned, near 1e8, but that error falls on corrections only, never on the residual.
type diagonalForm struct {
	split  lanes.Matrix // Λ·T⁻¹
	merge  lanes.Matrix // T
	shifts lanes.Row    // Λ
}

var radau = sync.OnceValue(func() *radauTables {
	const s = lanes.Stages
	r := new(radauTables)
	nodes, weights := basis.RadauRight.Nodes(s)
	scaled := make([]float64, s)
	for i, x := range nodes {
		r.points[i] = (1 + x) / 2
		// The Radau rule itself, shrunk to end at this point, integrates the Lagrange polynomials.
		for q, node := range nodes {
			scaled[q] = (1+node)*r.points[i] - 1
		}
		lagrange := basis.Interpolation(nodes, scaled)
		for j := range s {
			for q, l := range lagrange.Row(j) {
				r.integrate[j][i] += r.points[i] * weights[q] / 2 * l
			}
		}
	}
	r.tabulateAnalysis(nodes)
	return r
})

// diagonal finds T as real and imaginary parts of eigenvectors, so that it and its inverse are
// real. The matrix is a constant, for which the tests show that both factorizations succeed.
var diagonal = sync.OnceValue(func() *diagonalForm {
	const s, pairs = lanes.Stages, lanes.Pairs
	r, a := new(diagonalForm), mat.NewDense(s, s, nil)
	for j, column := range &radau().integrate {
		a.SetCol(j, column[:])
	}
	var eigen mat.Eigen
	if !eigen.Factorize(a, mat.EigenRight) {
		panic("march: the Radau matrix has no eigenvectors")
	}
	var vectors mat.CDense
	eigen.VectorsTo(&vectors)
	t := mat.NewDense(s, s, nil)
	values := eigen.Values(nil)
	for k := range pairs {
		shift := 1 / values[2*k]
		r.shifts[k], r.shifts[pairs+k] = real(shift), imag(shift)
		for i := range s {
			v := vectors.At(i, 2*k)
			r.merge[k][i], r.merge[pairs+k][i] = real(v), -imag(v)
			t.Set(i, k, real(v))
			t.Set(i, pairs+k, -imag(v))
		}
	}
	var inverse mat.Dense
	if err := inverse.Inverse(t); err != nil {
		panic("march: the Radau eigenvectors are dependent")
	}
	for j := range s {
		for k := range s {
			r.split[j][k] = inverse.At(k, j)
		}
	}
	lanes.Scale(r.split[:], &r.shifts)
	return r
})

func (r *radauTables) tabulateAnalysis(nodes []float64) {
	const s = lanes.Stages
	first, _ := basis.Chebyshev.Nodes(s + 1)
	lagrange := basis.Interpolation(append([]float64{-1}, nodes...), first)
	analysis := basis.Analysis(s + 1)
	for j := range s {
		for q, l := range lagrange.Row(j + 1) {
			for k := range s {
				r.analysis[j][k] += l * analysis.Row(q)[k+1]
			}
		}
	}
}
