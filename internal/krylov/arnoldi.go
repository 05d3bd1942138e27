// Package krylov finds the dominant eigenvalues of a linear operator by Ruhe's band form of the
// Arnoldi process. Starting from several vectors lets it see multiple eigenvalues.
package krylov

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/chebgo/chebgo/internal/vec"
)

// Operator acts on vectors of which only a leading part enters inner products. The rest is carried
// along through every linear combination.
type Operator interface {
	// Apply returns the image of v as a new vector.
	Apply(v []float64) []float64
	// Seed returns a new vector in the operator's range, a different one each time.
	Seed() []float64
}

// Space is an orthonormal basis of a Krylov space, with the operator's action on it.
type Space struct {
	op             Operator
	measured, band int
	basis          [][]float64
	// columns[j] expands the image of basis[j] in the basis.
	columns [][]float64
}

// New starts a space from band seeds. The first measured entries of a vector enter inner products.
func New(op Operator, measured, band int) *Space {
	s := &Space{op: op, measured: measured, band: band}
	for range band {
		s.add(op.Seed())
	}
	return s
}

// Len returns the number of basis vectors whose images are known.
func (s *Space) Len() int { return len(s.columns) }

// Grow extends the space to the given length, and reports false if it has run out of directions or
// ctx has ended.
func (s *Space) Grow(ctx context.Context, length int) bool {
	for len(s.columns) < length {
		if len(s.columns) == len(s.basis) || ctx.Err() != nil {
			return false
		}
		s.columns = append(s.columns, s.add(s.op.Apply(s.basis[len(s.columns)])))
		// Where the space has closed on itself, a new seed lets it go on.
		if len(s.basis) < len(s.columns)+s.band {
			s.add(s.op.Seed())
		}
	}
	return true
}

// spent is the share of a vector that must survive orthogonalisation to be more than rounding.
const spent = 1e-14

// add orthogonalises v, twice as Gram–Schmidt needs, appends it to the basis unless nothing is left,
// and returns its coordinates.
func (s *Space) add(v []float64) []float64 {
	coordinates, before := make([]float64, len(s.basis), len(s.basis)+1), s.norm(v)
	for range 2 {
		for i, q := range s.basis {
			c := vec.Dot(q[:s.measured], v)
			vec.Axpy(v, -c, q)
			coordinates[i] += c
		}
	}
	if after := s.norm(v); after > spent*before {
		vec.Scale(v, 1/after, v)
		s.basis, coordinates = append(s.basis, v), append(coordinates, after)
	}
	return coordinates
}

func (s *Space) norm(v []float64) float64 {
	v = v[:s.measured]
	size := vec.MaxAbs(v)
	if size > 1e-100 && size < 1e100 {
		return math.Sqrt(vec.Dot(v, v))
	}
	sum := 0.0
	for _, x := range v {
		sum += (x / size) * (x / size)
	}
	return size * math.Sqrt(sum)
}

// Ritz is an approximate eigenvalue.
type Ritz struct {
	Value complex128
	// Residual is relative to the value. Condition is the factor by which the value's error may exceed it.
	Residual, Condition float64
	coordinates         []complex128
}

// Values returns the Ritz values in order of falling magnitude, or nil if they cannot be computed.
func (s *Space) Values() []Ritz {
	m := len(s.columns)
	if m == 0 {
		return nil
	}
	h := mat.NewDense(m, m, nil)
	for j, column := range s.columns {
		for i, c := range column[:min(m, len(column))] {
			h.Set(i, j, c)
		}
	}
	var eigen mat.Eigen
	if size := vec.MaxAbs(h.RawMatrix().Data); size-size != 0 || !eigen.Factorize(h, mat.EigenBoth) {
		return nil
	}
	var left, right mat.CDense
	eigen.LeftVectorsTo(&left)
	eigen.VectorsTo(&right)
	values := make([]Ritz, m)
	for k, value := range eigen.Values(nil) {
		r, overlap := Ritz{Value: value, coordinates: make([]complex128, m)}, complex(0, 0)
		for i := range m {
			r.coordinates[i] = right.At(i, k)
			overlap += cmplx.Conj(left.At(i, k)) * right.At(i, k)
		}
		r.Condition, r.Residual = 1/cmplx.Abs(overlap), s.leak(r.coordinates)/cmplx.Abs(value)
		values[k] = r
	}
	slices.SortStableFunc(values, func(a, b Ritz) int { return cmp.Compare(cmplx.Abs(b.Value), cmplx.Abs(a.Value)) })
	return values
}

// leak returns the size of the part of a vector's image that lies outside the space.
func (s *Space) leak(coordinates []complex128) (size float64) {
	for i := len(s.columns); i < len(s.basis); i++ {
		var sum complex128
		for j, column := range s.columns {
			if i < len(column) {
				sum += complex(column[i], 0) * coordinates[j]
			}
		}
		size = math.Hypot(size, cmplx.Abs(sum))
	}
	return size
}

// Vector returns the real and imaginary parts of the eigenvector that goes with r. The second is nil
// for a real value.
func (s *Space) Vector(r Ritz) (re, im []float64) {
	re = make([]float64, len(s.basis[0]))
	if imag(r.Value) != 0 {
		im = make([]float64, len(re))
	}
	for i, c := range r.coordinates {
		vec.Axpy(re, real(c), s.basis[i])
		vec.Axpy(im, imag(c), s.basis[i])
	}
	return re, im
}
