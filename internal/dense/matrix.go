// Package dense multiplies and factors dense row-major matrices in the caller's storage.
//
// Nothing allocates. A result must not overlap an operand unless the function says that it may.
// Slices may be longer than needed; one that is too short for its shape causes a panic.
package dense

import "math/bits"

// lanes is the number of elements in a vector register.
const lanes = 4

const (
	errShort = "dense: slice is too short for the matrix"
	errShape = "dense: shapes do not match"
)

// Matrix is a view of a row-major matrix: element (i, j) is Data[i*Stride+j].
type Matrix struct {
	Rows, Cols, Stride int
	Data               []float64
}

// Stride returns cols rounded up to whole vectors.
func Stride(cols int) int { return (cols + lanes - 1) &^ (lanes - 1) }

// Row returns row i, without its padding.
func (a Matrix) Row(i int) []float64 { return a.Data[i*a.Stride:][:a.Cols] }

// row is Row without the copy of a, which would take most of a small twin's time.
func (a *Matrix) row(i int) []float64 { return a.Data[i*a.Stride:][:a.Cols] }

// holds reports whether Data reaches every element of a block of rows > 0 by cols.
// The assembly checks no bounds, so this is its only guard.
func (a *Matrix) holds(rows, cols int) bool {
	overflow, last := bits.Mul(uint(rows-1), uint(a.Stride))
	room := len(a.Data) - cols
	return overflow == 0 && cols|room >= 0 && last <= uint(room)
}
