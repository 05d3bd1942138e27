package panel

import "slices"

// MaxOrder is the highest order of derivative that a problem may have.
const MaxOrder = 16

// Map is a function from some inputs to some outputs, evaluated at many points at once: in and out
// have a row for each input and output, and a column for each point. The inputs are those of a
// [Layout].
type Map interface {
	// Entries lists the partial derivatives that are not always zero.
	Entries() []Entry
	Values(out, in [][]float64)
	// Partials is Values with one more row of out for each entry. typical has the usual size of each
	// input, or zero where that is not known.
	Partials(out, in [][]float64, typical []float64)
}

// Entry names the partial derivative of an output with respect to an input.
type Entry struct{ Out, In int }

// Source tells what a condition reads.
type Source int

// The things that a condition can read.
const (
	FromPoint    Source = iota // input Index of the Layout, at X
	FromIntegral               // the integral of Problem.Integrands[Index]
	FromConstant               // unknown constant number Index
)

// Reading is one number on which a condition depends.
type Reading struct {
	Source Source
	Index  int
	X      float64
}

// Condition is one scalar equation in its readings.
type Condition struct {
	Readings []Reading
	// Eval returns the residual at the readings v. It also fills gradient, unless that is nil.
	Eval func(gradient, v, typical []float64) float64
}

// LinearCondition says that the weighted sum of the readings is value.
func LinearCondition(readings []Reading, weights []float64, value float64) Condition {
	return Condition{Readings: readings, Eval: func(gradient, v, _ []float64) float64 {
		copy(gradient, weights)
		sum := 0.0
		for k, w := range weights {
			sum += w * v[k]
		}
		return sum - value
	}}
}

// Problem is a system with an equation for each function, and a condition for each order and each
// constant.
type Problem struct {
	Layout
	// Span holds the ends and the breakpoints, increasing.
	Span       []float64
	Equations  Map
	Integrands []Map // each with one output
	Conditions []Condition
	// Periodic adds the conditions that make every function periodic.
	Periodic bool
	// Linear promises that the equations and conditions are affine, and their partials exact.
	Linear bool
	// Opaque says that the equations may jump at points that are not in the span.
	Opaque bool
	// Watch lists increasing points that the mesh must keep, because they fence in something narrow.
	Watch []float64
}

// Layout numbers the inputs of a Map: each function's derivatives from 0 to its order, then the
// unknown constants, then x.
type Layout struct {
	Orders       []int
	NumConstants int
	// TotalOrder is the sum of the orders.
	TotalOrder int

	highest int
	lower   []int        // for each function, the sum of the orders before it
	jet     []derivative // for each input that is a derivative
}

type derivative struct {
	function, order int
	// end is its place among the values that are continuous between panels, or -1. Higher
	// derivatives come first: eliminated in that order, they keep their accuracy on narrow panels.
	end int
}

// NewLayout lays out functions of the given orders, of which there is at least one.
func NewLayout(orders []int, numConstants int) Layout {
	l := Layout{Orders: orders, NumConstants: numConstants, highest: slices.Max(orders), lower: make([]int, len(orders))}
	for j, m := range orders {
		l.lower[j] = l.TotalOrder
		l.TotalOrder += m
	}
	l.jet = make([]derivative, 0, l.TotalOrder+len(orders))
	for j, m := range orders {
		for d := range m + 1 {
			l.jet = append(l.jet, derivative{j, d, -1})
		}
	}
	next := 0
	for d := l.highest - 1; d >= 0; d-- {
		for j, m := range orders {
			if d < m {
				l.jet[l.Derivative(j, d)].end = next
				next++
			}
		}
	}
	return l
}

// Derivative returns the input that holds derivative d of function j.
func (l *Layout) Derivative(j, d int) int { return l.lower[j] + j + d }

// Constant returns the input that holds constant k.
func (l *Layout) Constant(k int) int { return len(l.jet) + k }

// X returns the input that holds the independent variable, which is the last.
func (l *Layout) X() int { return len(l.jet) + l.NumConstants }

// periodicity returns the conditions under which every function is periodic on [a, b].
func (l *Layout) periodicity(a, b float64) []Condition {
	var conditions []Condition
	for in, d := range l.jet {
		if d.end >= 0 {
			conditions = append(conditions, LinearCondition([]Reading{{Index: in, X: a}, {Index: in, X: b}}, []float64{1, -1}, 0))
		}
	}
	return conditions
}
