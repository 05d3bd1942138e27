package panel

import (
	"iter"

	"github.com/chebgo/chebgo/internal/vec"
)

// Samples yields each panel's number, with the current solution at its check points and ends as the
// inputs of a Map.
func (s *Solver) Samples() iter.Seq2[int, [][]float64] {
	return func(yield func(int, [][]float64) bool) {
		for k, p := range s.panels {
			if !yield(k, s.inputs(p, current, &p.grid.checks)) {
				return
			}
		}
	}
}

// SampleAt returns such inputs at given points of [-1, 1] on panel k.
func (s *Solver) SampleAt(k int, points []float64) [][]float64 {
	p, in := s.panels[k], make([][]float64, s.X()+1)
	for i := range in {
		in[i] = make([]float64, len(points))
	}
	p.place(in[s.X()], points)
	for c, value := range s.constants[current] {
		fill(in[s.Constant(c)], value)
	}
	for j, m := range s.Orders {
		for d := range m + 1 {
			row := in[s.Derivative(j, d)]
			vec.ClenshawAll(row, s.expand(s.scratch.series, p.z[current], j, d), points, 0, 1)
			vec.Scale(row, s.stretch(p)[d], row)
		}
	}
	return in
}

// Sees reports whether panel k has nodes enough between two points of [-1, 1] to notice a pulse there.
func (s *Solver) Sees(k int, lo, hi float64) bool {
	const enough = 4
	count := 0
	for _, t := range s.panels[k].grid.nodes.points {
		if lo < t && t < hi {
			count++
		}
	}
	return count >= enough
}
