package bvp

import (
	"math"
	"slices"

	"github.com/chebgo/chebgo/expr"
	"github.com/chebgo/chebgo/internal/fault"
	"github.com/chebgo/chebgo/internal/panel"
)

// Newton's method can step across a pole of the equations, as of u/(K + u) at u = -K, and settle on a
// function that passes through it. The two sides of the pole cancel in every integral, so the checks
// of the residual may all be met. Such a function is no solution.
var errCrossesPole = fault.New(ErrNoConvergence, "Newton's method went to a function that passes through a pole of the equation")

// poleFence is a Map that knows its divisors. Once raised, it is NaN beyond their zeros.
type poleFence struct {
	panel.Map
	outputs  int
	divisors *expr.Evaluator
	rows     [][]float64 // the divisors' values at the latest inputs
	sides    []float64   // the sign that each must keep, or 0
}

func newPoleFence(m panel.Map, outputs int, c *compiled) *poleFence {
	return &poleFence{Map: m, outputs: outputs, divisors: c.divisors.NewEvaluator(), rows: make([][]float64, c.numDivisors)}
}

func (f *poleFence) evaluate(in [][]float64) {
	for k, row := range f.rows {
		f.rows[k] = slices.Grow(row[:0], len(in[0]))[:len(in[0])]
	}
	f.divisors.Grid(f.rows, in)
}

func (f *poleFence) Values(out, in [][]float64) {
	if f.Map.Values(out, in); f.sides == nil {
		return
	}
	f.evaluate(in)
	for k, side := range f.sides {
		for i, value := range f.rows[k] {
			if side*value < 0 {
				out[0][i] = math.NaN()
			}
		}
	}
}

// An extreme is the most negative or the most positive value of a divisor, with the inputs that give it.
// It is 0 if there is none of that sign.
type extreme struct {
	value  float64
	inputs []float64
}

func (e *extreme) set(value float64, in [][]float64, i int) {
	e.value, e.inputs = value, e.inputs[:0]
	for _, row := range in {
		e.inputs = append(e.inputs, row[i])
	}
}

// ranges returns each divisor's extremes along the solver's current functions.
func (f *poleFence) ranges(s *panel.Solver) (least, greatest []extreme) {
	least, greatest = make([]extreme, len(f.rows)), make([]extreme, len(f.rows))
	for in := range s.Samples() {
		f.evaluate(in)
		for k, row := range f.rows {
			if lo := slices.Min(row); lo < least[k].value {
				least[k].set(lo, in, slices.Index(row, lo))
			}
			if hi := slices.Max(row); hi > greatest[k].value {
				greatest[k].set(hi, in, slices.Index(row, hi))
			}
		}
	}
	return least, greatest
}

// raise keeps each divisor that has one sign along the current functions to that sign.
func (f *poleFence) raise(s *panel.Solver) {
	least, greatest := f.ranges(s)
	f.sides = make([]float64, len(f.rows))
	for k := range f.sides {
		if least[k].value == 0 || greatest[k].value == 0 {
			f.sides[k] = math.Copysign(1, least[k].value+greatest[k].value)
		}
	}
}

// check returns an error if the current functions pass through a pole.
func (f *poleFence) check(s *panel.Solver) error {
	// A divisor that only reaches zero, as at a singular end, strays past it by the solution's error.
	stray := min(100*s.Estimate, 1e-7)
	least, greatest := f.ranges(s)
	for k, lo := range least {
		hi := greatest[k]
		if min(-lo.value, hi.value) > stray*(hi.value-lo.value) && f.hasPoleBetween(k, lo.inputs, hi.inputs) {
			s.Estimate = math.Inf(1)
			return errCrossesPole
		}
	}
	return nil
}

// hasPoleBetween finds the zero of divisor k on the line between two sets of inputs, and tells a pole
// there from a removable singularity, such as that of sin(u)/u, by steady growth towards it.
func (f *poleFence) hasPoleBetween(k int, negative, positive []float64) bool {
	const nearest, ratio, agreement = 1e-8, 4, 0.05
	at := func(shares ...float64) (in [][]float64) {
		for i, from := range negative {
			in = append(in, make([]float64, len(shares)))
			for j, share := range shares {
				in[i][j] = from + share*(positive[i]-from)
			}
		}
		return in
	}
	zero := 0.5
	for step := 0.25; step > 0x1p-53; step /= 2 {
		f.evaluate(at(zero))
		zero -= math.Copysign(step, f.rows[k][0])
	}
	out := make([][]float64, f.outputs)
	for i := range out {
		out[i] = make([]float64, 4)
	}
	f.Map.Values(out, at(zero+nearest, zero+nearest*ratio, zero+nearest*ratio*ratio, zero+nearest*ratio*ratio*ratio))
	return slices.ContainsFunc(out, func(r []float64) bool {
		inner, outer := (r[0]-r[1])/(r[1]-r[2]), (r[1]-r[2])/(r[2]-r[3])
		return inner > (1-agreement)*ratio && math.Abs(inner/outer-1) < agreement
	})
}
