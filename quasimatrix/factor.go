package quasimatrix

import (
	"math"

	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/internal/fault"
	"github.com/chebgo/chebgo/internal/series"
	"github.com/chebgo/chebgo/internal/vec"
)

// householder overwrites a tall matrix with the Q of its thin QR factorisation, and returns R, whose
// diagonal is not negative. mat.QR would form a square Q with as many columns as there are rows.
func householder(a *mat.Dense) *mat.TriDense {
	raw := a.RawMatrix()
	n := raw.Cols
	const blockSize = 32 // LAPACK takes any workspace from n up, and works in blocks with this much
	tau, work := make([]float64, n), make([]float64, n*blockSize)
	lapack64.Geqrf(raw, tau, work, len(work))
	r := mat.NewTriDense(n, mat.Upper, nil)
	r.Copy(a.Slice(0, n, 0, n))
	lapack64.Orgqr(raw, tau, work, len(work))
	for j := range n {
		if r.At(j, j) >= 0 {
			continue
		}
		for k := j; k < n; k++ {
			r.SetTri(j, k, -r.At(j, k))
		}
		for i := range raw.Rows {
			a.Set(i, j, -a.At(i, j))
		}
	}
	return r
}

// triangular returns the QR factors of m in the coordinates of a space.
func (m *Matrix) triangular() (q *mat.Dense, r *mat.TriDense, s *space, err error) {
	if err := check(m); err != nil {
		return nil, nil, nil, err
	}
	if q, s, err = coordinates(m.columns); err != nil {
		return nil, nil, nil, err
	}
	return q, householder(q), s, nil
}

// QR returns q with orthonormal columns and an upper triangular r such that m = q·r. The diagonal of r
// is not negative. It uses Householder reflections, so q is orthonormal to rounding even if the
// columns of m are dependent.
func (m *Matrix) QR() (q *Matrix, r *mat.TriDense, err error) {
	basis, r, s, err := m.triangular()
	if err != nil {
		return nil, nil, err
	}
	if q, err = s.matrix(basis); err != nil {
		return nil, nil, err
	}
	return q, r, nil
}

func decompose(a mat.Matrix, kind mat.SVDKind) (*mat.SVD, error) {
	var svd mat.SVD
	if !svd.Factorize(a, kind) {
		return nil, fault.New(ErrUnresolved, "quasimatrix: the singular values did not converge")
	}
	return &svd, nil
}

// SVD returns u with orthonormal columns, the singular values from the largest down, and an
// orthogonal v, such that m = u·diag(values)·vᵀ.
func (m *Matrix) SVD() (u *Matrix, values []float64, v *mat.Dense, err error) {
	q, r, s, err := m.triangular()
	if err != nil {
		return nil, nil, nil, err
	}
	svd, err := decompose(r, mat.SVDThin)
	if err != nil {
		return nil, nil, nil, err
	}
	var small, tall mat.Dense
	svd.UTo(&small)
	tall.Mul(q, &small)
	if u, err = s.matrix(&tall); err != nil {
		return nil, nil, nil, err
	}
	v = new(mat.Dense)
	svd.VTo(v)
	return u, svd.Values(nil), v, nil
}

// SingularValues returns the singular values from the largest down. The first is the 2-norm of m.
func (m *Matrix) SingularValues() ([]float64, error) {
	_, r, _, err := m.triangular()
	if err != nil {
		return nil, err
	}
	svd, err := decompose(r, mat.SVDNone)
	if err != nil {
		return nil, err
	}
	return svd.Values(nil), nil
}

// defaultRankTol is some hundred roundings: columns that are dependent in exact arithmetic differ by
// the errors of their own construction, which grow with their lengths.
const defaultRankTol = 256 * series.Eps

// Rank returns the number of singular values above tol times the largest. A tol of 0 means 6e-14.
func (m *Matrix) Rank(tol float64) (int, error) {
	if !(tol >= 0 && tol < 1) {
		return 0, invalid("the tolerance is %v: it must lie between 0 and 1", tol)
	}
	if tol == 0 {
		tol = defaultRankTol
	}
	values, err := m.SingularValues()
	rank := 0
	for rank < len(values) && values[rank] > tol*values[0] {
		rank++
	}
	return rank, err
}

// Cond returns the ratio of the largest singular value to the smallest, which is +Inf if that is 0.
func (m *Matrix) Cond() (float64, error) {
	values, err := m.SingularValues()
	if err != nil {
		return math.NaN(), err
	}
	if least := values[len(values)-1]; least > 0 {
		return values[0] / least, nil
	}
	return math.Inf(1), nil
}

// Solve returns the weights c for which m·c is nearest to f in the 2-norm, and that distance.
//
// The columns' sizes do not matter. If, brought to one size, they are dependent by the default
// tolerance of [Matrix.Rank], then c is the shortest solution for the columns at that size.
func (m *Matrix) Solve(f *cheb.Fun) (c *mat.VecDense, distance float64, err error) {
	if err := check(m); err != nil {
		return nil, 0, err
	}
	n := len(m.columns)
	_, r, _, err := (&Matrix{append(m.Columns(), f)}).triangular()
	if err != nil {
		return nil, 0, err
	}
	a, b := mat.DenseCopyOf(r).Slice(0, n+1, 0, n).(*mat.Dense), mat.NewVecDense(n+1, mat.Col(nil, n, r))
	units := make([]float64, n)
	for j := range units {
		column := mat.Col(nil, j, a)
		units[j] = series.Unit(vec.MaxAbs(column))
		for i, entry := range column {
			a.Set(i, j, entry/units[j])
		}
	}
	svd, err := decompose(a, mat.SVDThin)
	if err != nil {
		return nil, 0, err
	}
	c = mat.NewVecDense(n, nil)
	if rank := svd.Rank(defaultRankTol); rank > 0 { // gonum panics at 0
		svd.SolveVecTo(c, b, rank)
	}
	var residual mat.VecDense
	residual.MulVec(a, c)
	residual.SubVec(&residual, b)
	c.DivElemVec(c, mat.NewVecDense(n, units))
	if !(vec.MaxAbs(c.RawVector().Data) <= math.MaxFloat64) {
		return nil, 0, fault.New(ErrNotFinite, "quasimatrix: the solution is not finite: it overflows")
	}
	return c, residual.Norm(2), nil
}
