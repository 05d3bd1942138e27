package quasimatrix_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/quasimatrix"
)

// departure returns the largest entry of qᵀq - I.
func departure(q *quasimatrix.Matrix) (worst float64) {
	gram := must(q.Gram())
	for i := range q.NumColumns() {
		worst = max(worst, math.Abs(gram.At(i, i)-1))
		for j := range i {
			worst = max(worst, math.Abs(gram.At(i, j)))
		}
	}
	return worst
}

// distance returns the largest difference between the columns of two matrices, relative to the first.
func distance(m, other *quasimatrix.Matrix) float64 {
	worst, size := 0.0, math.SmallestNonzeroFloat64
	for j, column := range must(m.Sub(other)).Columns() {
		worst, size = max(worst, column.NormInf()), max(size, m.Column(j).NormInf())
	}
	return worst / size
}

func TestFactorisations(t *testing.T) {
	squared := func(f function) function { return func(x float64) float64 { return f(x) * f(x) } }
	one, zero := func(float64) float64 { return 1 }, func(float64) float64 { return 0 }
	identities := []function{one, squared(math.Sin), squared(math.Cos), math.Sin, math.Sin, zero}
	periodic := must(quasimatrix.New(identities, 0, 2*math.Pi, &quasimatrix.Options{Periodic: true}))
	line := must(cheb.Identity(0, 2*math.Pi))
	kink := must(must(line.AddConstant(-1)).Abs())
	long := func(x float64) float64 { return math.Sin(300 * x) }
	for name, c := range map[string]struct {
		m    *quasimatrix.Matrix
		rank int
	}{
		"monomials":            {monomials(12, -1, 1), 12},
		"dependent":            {must(quasimatrix.New(identities, 0, 3, nil)), 3},
		"periodic":             {periodic, 3},
		"periodic and pieces":  {must(quasimatrix.FromColumns(periodic.Column(3), kink, line, must(kink.Add(line)))), 3},
		"more than the degree": {must(quasimatrix.New([]function{one, one, one, one}, 0, 1, nil)), 1},
		"periodic constants":   {must(quasimatrix.New([]function{one, one, one, one}, 0, 1, &quasimatrix.Options{Periodic: true})), 1},
		"zero":                 {must(quasimatrix.New([]function{zero, zero}, 0, 1, nil)), 0},
		"long":                 {must(quasimatrix.New([]function{long, math.Exp, long}, -1, 1, nil)), 2},
		"a narrow piece":       {must(quasimatrix.NewVector(powers, 4, 0, 1, &quasimatrix.Options{Breakpoints: []float64{1e-12}})), 4},
		"tiny":                 {monomials(4, -1, 1).Scale(1e-200), 4},
		"huge":                 {monomials(4, -1, 1).Scale(1e200), 4},
	} {
		q, r, err := c.m.QR()
		require.NoError(t, err, name)
		assert.Less(t, departure(q), 1e-14, name)
		assert.Less(t, distance(c.m, must(q.Mul(r))), 2e-13, name)

		u, values, v, err := c.m.SVD()
		require.NoError(t, err, name)
		var right mat.Dense
		right.Mul(mat.NewDiagDense(len(values), values), v.T())
		assert.Less(t, departure(u), 1e-14, name)
		assert.Less(t, distance(c.m, must(u.Mul(&right))), 2e-13, name)
		assert.Equal(t, c.rank, must(c.m.Rank(0)), name)
	}
}

func TestQROfMonomialsGivesLegendrePolynomials(t *testing.T) {
	q, _, err := monomials(8, -1, 1).QR()
	require.NoError(t, err)
	for k, column := range q.Columns() {
		assert.InDelta(t, math.Sqrt(float64(k)+0.5), column.At(1), 1e-12, "degree %d", k)
	}
}

func TestCondition(t *testing.T) {
	// The Gram matrix of the monomials on [0, 1] is Hilbert's, whose condition is known.
	assert.InEpsilon(t, math.Sqrt(15513.7387389326), must(monomials(4, 0, 1).Cond()), 1e-12)
	assert.Equal(t, 3, must(monomials(4, 0, 1).Rank(0.01)))
	assert.Equal(t, math.Inf(1), must(monomials(2, 0, 1).Scale(0).Cond()))
}

func TestLeastSquares(t *testing.T) {
	m := monomials(3, -1, 1)
	one, x, square := m.Column(0), m.Column(1), m.Column(2)
	for name, c := range map[string]struct {
		columns  []*cheb.Fun
		f        *cheb.Fun
		want     []float64
		distance float64
	}{
		"|x| by a parabola": {m.Columns(), must(x.Abs()), []float64{3.0 / 16, 0, 15.0 / 16}, math.Sqrt(1.0 / 96)},
		"dependent columns": {[]*cheb.Fun{one, one}, square, []float64{1.0 / 6, 1.0 / 6}, math.Sqrt(8.0 / 45)},
		"a tiny column":     {[]*cheb.Fun{one, x.Scale(1e-30)}, must(x.Scale(1e-30).Add(x)), []float64{0, 1e30}, 0},
		"a zero column":     {[]*cheb.Fun{one.Scale(0)}, one, []float64{0}, math.Sqrt2},
	} {
		weights, distance, err := must(quasimatrix.FromColumns(c.columns...)).Solve(c.f)
		require.NoError(t, err, name)
		assert.True(t, mat.EqualApprox(weights, mat.NewVecDense(len(c.want), c.want), 1e-14), "%s: %v", name, weights.RawVector().Data)
		assert.InDelta(t, c.distance, distance, 1e-14, name)
	}
}
