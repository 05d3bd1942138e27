package feature

import (
	"math"
	"slices"
	"sync"

	"github.com/chebgo/chebgo/expr"
)

// Poles holds the divisors, in the unknowns, of some expressions. It is immutable.
//
// A weak pole, as of u/(K + u) for a small K, hardly shows from either side. A solver can then step
// across it and go on along a branch that no solution reaches.
type Poles struct {
	divisors       *expr.Program
	count, outputs int
	expressions    func() (*expr.Program, error) // compiled when a divisor first changes sign
}

// NewPoles returns nil if es have no divisor that could change sign.
func NewPoles(es, inputs []expr.Expr) (*Poles, error) {
	divisors := expr.Divisors(es...)
	if len(divisors) == 0 {
		return nil, nil
	}
	program, err := expr.Compile(divisors, inputs)
	return &Poles{program, len(divisors), len(es), sync.OnceValues(func() (*expr.Program, error) { return expr.Compile(es, inputs) })}, err
}

// A Fence watches the divisors during one solve. Inputs have a row for each, and a column for each point.
type Fence struct {
	// Sides holds the sign that each divisor must keep, or 0.
	Sides []float64

	poles    *Poles
	divisors table
}

// NewFence returns a Fence with no side set.
func (p *Poles) NewFence() *Fence {
	return &Fence{Sides: make([]float64, p.count), poles: p, divisors: newTable(p.divisors, p.count)}
}

// Divisors returns a row of values for each divisor, which hold until the next call.
func (f *Fence) Divisors(in [][]float64) [][]float64 { return f.divisors.at(in) }

// Bar sets dst to NaN at the points where a divisor is on the wrong side.
func (f *Fence) Bar(dst []float64, in [][]float64) {
	for k, row := range f.Divisors(in) {
		for i, value := range row {
			if f.Sides[k]*value < 0 {
				dst[i] = math.NaN()
			}
		}
	}
}

// A pole is told from a removable singularity, such as that of sin(u)/u, by steady growth towards it
// along a row of samples. Rounding makes a pole of a removable singularity too, but an unsteady one if
// the ratio of the distances is no power of two.
const (
	rowLen, rowRatio, agreement = 8, math.E, 0.01
	// A weak pole outgrows the rest only from near by. So rows are tried from leastDistance on, each
	// rowSpacing times as far out as the last, until goodRows of them have been clear of rounding.
	leastDistance, rowSpacing, goodRows, maxRows = 1e-12, 100, 4, 8
)

// HasPoleBetween reports whether there is a pole where divisor k vanishes on the line between two points.
func (f *Fence) HasPoleBetween(k int, negative, positive []float64) bool {
	program, err := f.poles.expressions()
	if err != nil {
		return true
	}
	at := func(shares ...float64) (in [][]float64) {
		for i, from := range negative {
			in = append(in, make([]float64, len(shares)))
			for j, share := range shares {
				in[i][j] = from + share*(positive[i]-from)
			}
		}
		return in
	}
	zero := bisect(0, 1, func(share float64) bool { return f.Divisors(at(share))[k][0] >= 0 })
	expressions, shares := newTable(program, f.poles.outputs), make([]float64, rowLen)
	for row, good := 0, 0; row < maxRows && good < goodRows; row++ {
		for j := range shares {
			shares[j] = zero + leastDistance*math.Pow(rowSpacing, float64(row))*math.Pow(rowRatio, float64(j))
		}
		in := at(shares...)
		if slices.ContainsFunc(expressions.at(in), fallsLikeAPole) {
			return true
		}
		if _, steady := steadyFall(f.Divisors(in)[k]); steady {
			good++
		}
	}
	return false
}

func fallsLikeAPole(row []float64) bool {
	ratio, steady := steadyFall(row)
	return steady && ratio > (1-agreement)*rowRatio
}

// steadyFall returns the ratio of a row's first difference to its second, and whether the others agree.
func steadyFall(row []float64) (ratio float64, steady bool) {
	fall := func(j int) float64 { return (row[j] - row[j+1]) / (row[j+1] - row[j+2]) }
	for j := 1; j+2 < len(row); j++ {
		if !(math.Abs(fall(j)/fall(0)-1) < agreement) {
			return 0, false
		}
	}
	return fall(0), true
}
