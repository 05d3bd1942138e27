package march

import (
	"github.com/chebgo/chebgo/internal/lanes"
	"github.com/chebgo/chebgo/internal/vec"
)

// System is the right side of y′ = F(t, y), of N components.
type System struct {
	N int
	F func(dy []float64, t float64, y []float64)
	// Stages, if not nil, is F at all the stages of a collocation step. The Rows are the same in
	// every call.
	Stages func(dy []lanes.Row, t *lanes.Row, y []lanes.Row)
	// Jacobian, if not nil, stores ∂F[i]/∂y[j] in dfdy[i][j], which arrives zeroed. If it returns false,
	// differences are taken.
	Jacobian func(dfdy [][]float64, t float64, y []float64) (known bool)
	// Band bounds the diagonals of the Jacobian that are not zero.
	Band Band
}

// Band counts the diagonals below and above the main one.
type Band struct{ Lower, Upper int }

// skew is the distance between the lines of a band matrix stored so that element j of line i has
// the index i·skew + j. Lines overlap only outside the band, and a full matrix is the widest case.
func (b Band) skew(n int) int { return min(n, b.Lower+b.Upper) }

// storage is the number of elements that a matrix of order n takes in that form.
func (b Band) storage(n int) int { return (n-1)*b.skew(n) + n }

// columns returns the part of row i that lies in the band, as a half-open range.
func (b Band) columns(i, n int) (from, to int) { return max(0, i-b.Lower), min(n, i+b.Upper+1) }

// Reversed returns the system that y(-t) obeys.
func (s System) Reversed() System {
	r := System{N: s.N, Band: s.Band}
	r.F = func(dy []float64, t float64, y []float64) {
		s.F(dy, -t, y)
		for i := range dy {
			dy[i] = -dy[i]
		}
	}
	if s.Stages != nil {
		r.Stages = func(dy []lanes.Row, t *lanes.Row, y []lanes.Row) {
			vec.Scale(t[:], -1, t[:])
			s.Stages(dy, t, y)
			vec.Scale(t[:], -1, t[:])
			for i := range dy {
				vec.Scale(dy[i][:], -1, dy[i][:])
			}
		}
	}
	if s.Jacobian != nil {
		r.Jacobian = func(dfdy [][]float64, t float64, y []float64) bool {
			known := s.Jacobian(dfdy, -t, y)
			for i, row := range dfdy {
				from, to := s.Band.columns(i, s.N)
				vec.Scale(row[from:to], -1, row[from:to])
			}
			return known
		}
	}
	return r
}
