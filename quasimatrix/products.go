package quasimatrix

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/internal/fault"
)

// MulVec returns the combination of the columns with the weights in v.
func (m *Matrix) MulVec(v mat.Vector) (*cheb.Fun, error) {
	if fault.IsNil(v) {
		return nil, invalid("the vector is nil")
	}
	var b mat.Matrix = v
	if rows, _ := v.Dims(); rows != v.Len() {
		b = v.T()
	}
	product, err := m.Mul(b)
	if err != nil {
		return nil, err
	}
	return product.columns[0], nil
}

// Mul returns m·b, where b has a row for each column of m.
func (m *Matrix) Mul(b mat.Matrix) (*Matrix, error) {
	if err := check(m); err != nil {
		return nil, err
	}
	if fault.IsNil(b) {
		return nil, invalid("the matrix of numbers is nil")
	}
	rows, cols := b.Dims()
	if rows != len(m.columns) {
		return nil, invalid("%d columns cannot be multiplied by %d rows", len(m.columns), rows)
	}
	if err := checkCount(cols); err != nil {
		return nil, err
	}
	aligned, err := cheb.Align(m.columns...)
	if err != nil {
		return nil, fmt.Errorf("quasimatrix: %w", err)
	}
	return generate(cols, func(j int) (*cheb.Fun, error) { return cheb.Combine(mat.Col(nil, j, b), aligned) })
}

// Inner returns mᵀ·other: the integrals of each column of m times each column of other.
func (m *Matrix) Inner(other *Matrix) (*mat.Dense, error) {
	if err := check(m, other); err != nil {
		return nil, err
	}
	products := mat.NewDense(len(m.columns), len(other.columns), nil)
	for i := range m.columns {
		if err := m.innerRow(products.RawRowView(i), i, other.columns); err != nil {
			return nil, err
		}
	}
	return products, nil
}

// InnerVec returns mᵀ·f: the integral of each column times f.
func (m *Matrix) InnerVec(f *cheb.Fun) (*mat.VecDense, error) {
	products, err := m.Inner(&Matrix{[]*cheb.Fun{f}})
	if err != nil {
		return nil, err
	}
	return mat.VecDenseCopyOf(products.ColView(0)), nil
}

// Gram returns mᵀ·m.
func (m *Matrix) Gram() (*mat.SymDense, error) {
	if err := check(m); err != nil {
		return nil, err
	}
	n := len(m.columns)
	upper := make([]float64, n*n)
	for i := range n {
		if err := m.innerRow(upper[i*n+i:], i, m.columns[i:]); err != nil {
			return nil, err
		}
	}
	return mat.NewSymDense(n, upper), nil
}

func (m *Matrix) innerRow(dst []float64, i int, fs []*cheb.Fun) (err error) {
	for j, f := range fs {
		if dst[j], err = m.columns[i].Inner(f); err != nil {
			return inColumn(i, err)
		}
	}
	return nil
}
