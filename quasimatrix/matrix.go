package quasimatrix

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/chebgo/chebgo/cheb"
)

// Matrix is a row of functions on one interval.
type Matrix struct{ columns []*cheb.Fun }

func check(ms ...*Matrix) error {
	for _, m := range ms {
		if m == nil || len(m.columns) == 0 {
			return invalid("the matrix is nil or empty")
		}
	}
	return nil
}

// NumColumns returns the number of columns.
func (m *Matrix) NumColumns() int { return len(m.columns) }

// Column returns column j, counted from 0. It panics if there is no such column.
func (m *Matrix) Column(j int) *cheb.Fun { return m.columns[j] }

// Columns returns all columns, in a new slice.
func (m *Matrix) Columns() []*cheb.Fun { return slices.Clone(m.columns) }

// Interval returns the ends of the interval on which the columns are defined.
func (m *Matrix) Interval() (a, b float64) { return m.columns[0].Interval() }

// String gives the interval and the columns' lengths.
func (m *Matrix) String() string {
	if check(m) != nil {
		return "quasimatrix.Matrix(nil)"
	}
	lengths := make([]int, len(m.columns))
	for j, column := range m.columns {
		lengths[j] = column.Len()
	}
	a, b := m.Interval()
	return fmt.Sprintf("quasimatrix.Matrix on [%g, %g]: columns of lengths %v", a, b, lengths)
}

// At returns the row at x, which is NaN outside the interval.
func (m *Matrix) At(x float64) *mat.VecDense {
	return m.eachColumn(func(column *cheb.Fun) float64 { return column.At(x) })
}

// AtAll sets dst[i*n+j] to column j at xs[i], where n is the number of columns. That is the layout of
// mat.NewDense(len(xs), n, dst). It panics unless len(dst) is len(xs)*n.
func (m *Matrix) AtAll(dst, xs []float64) {
	n := len(m.columns)
	if len(dst) != len(xs)*n {
		panic("quasimatrix: AtAll needs len(dst) = len(xs)*NumColumns()")
	}
	values := make([]float64, len(xs))
	for j, column := range m.columns {
		column.AtAll(values, xs)
		for i, v := range values {
			dst[i*n+j] = v
		}
	}
}

// Integral returns the integral of each column.
func (m *Matrix) Integral() *mat.VecDense { return m.eachColumn((*cheb.Fun).Integral) }

// Mean returns the mean of each column.
func (m *Matrix) Mean() *mat.VecDense { return m.eachColumn((*cheb.Fun).Mean) }

// Derivative returns the derivative of each column.
func (m *Matrix) Derivative() *Matrix { return m.transformed((*cheb.Fun).Derivative) }

// Scale returns c·m.
func (m *Matrix) Scale(c float64) *Matrix {
	return m.transformed(func(column *cheb.Fun) *cheb.Fun { return column.Scale(c) })
}

// Antiderivative returns the integral of each column from the left end to x.
func (m *Matrix) Antiderivative() (*Matrix, error) {
	return m.mapColumns(func(_ int, column *cheb.Fun) (*cheb.Fun, error) { return column.Antiderivative() })
}

// Restrict returns the columns on [a, b], which must lie in their interval.
func (m *Matrix) Restrict(a, b float64) (*Matrix, error) {
	return m.mapColumns(func(_ int, column *cheb.Fun) (*cheb.Fun, error) { return column.Restrict(a, b) })
}

// Add returns m + other.
func (m *Matrix) Add(other *Matrix) (*Matrix, error) { return m.pairColumns(other, (*cheb.Fun).Add) }

// Sub returns m - other.
func (m *Matrix) Sub(other *Matrix) (*Matrix, error) { return m.pairColumns(other, (*cheb.Fun).Sub) }

func (m *Matrix) eachColumn(number func(*cheb.Fun) float64) *mat.VecDense {
	v := mat.NewVecDense(len(m.columns), nil)
	for j, column := range m.columns {
		v.SetVec(j, number(column))
	}
	return v
}

func (m *Matrix) transformed(op func(*cheb.Fun) *cheb.Fun) *Matrix {
	result := &Matrix{make([]*cheb.Fun, len(m.columns))}
	for j, column := range m.columns {
		result.columns[j] = op(column)
	}
	return result
}

func (m *Matrix) mapColumns(op func(j int, column *cheb.Fun) (*cheb.Fun, error)) (*Matrix, error) {
	if err := check(m); err != nil {
		return nil, err
	}
	return generate(len(m.columns), func(j int) (*cheb.Fun, error) { return op(j, m.columns[j]) })
}

func (m *Matrix) pairColumns(other *Matrix, op func(f, g *cheb.Fun) (*cheb.Fun, error)) (*Matrix, error) {
	if err := check(m, other); err != nil {
		return nil, err
	}
	if len(m.columns) != len(other.columns) {
		return nil, invalid("the matrices have %d and %d columns", len(m.columns), len(other.columns))
	}
	return m.mapColumns(func(j int, column *cheb.Fun) (*cheb.Fun, error) { return op(column, other.columns[j]) })
}

func generate(n int, column func(j int) (*cheb.Fun, error)) (*Matrix, error) {
	m := &Matrix{make([]*cheb.Fun, n)}
	for j := range n {
		var err error
		if m.columns[j], err = column(j); err != nil {
			return nil, inColumn(j, err)
		}
	}
	return m, nil
}
