package feature

import (
	"iter"
	"math"

	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/expr"
)

// curve evaluates an argument. It serves one goroutine.
type curve struct {
	argument
	evaluator *expr.Evaluator
	in, out   [1]float64
}

func (a argument) curve() *curve { return &curve{argument: a, evaluator: a.program.NewEvaluator()} }

func (g *curve) at(x float64) float64 {
	g.in[0] = x
	g.evaluator.Point(g.out[:], g.in[:])
	return g.out[0]
}

// nearestZero returns where, on a monotone stretch, g is least in magnitude, and that magnitude.
func (g *curve) nearestZero(lo, hi float64) (x, level float64) {
	left, right := g.at(lo), g.at(hi)
	switch {
	case sign(left)*sign(right) < 0:
		return bisect(lo, hi, func(x float64) bool { return sign(g.at(x)) != sign(left) }), 0
	case math.Abs(left) <= math.Abs(right):
		return lo, math.Abs(left)
	}
	return hi, math.Abs(right)
}

// monotoneStretches yields the intervals between the points of the span and g's turning points. They
// stop just short of the span's points, where g itself may jump.
func (g *curve) monotoneStretches(span []float64) iter.Seq2[float64, float64] {
	return func(yield func(lo, hi float64) bool) {
		for k := 1; k < len(span); k++ {
			inset := func(x float64) float64 {
				return min(0x1p-50*math.Abs(x)+0x1p-80*(span[k]-span[k-1]), (span[k]-span[k-1])/4)
			}
			lo, end := span[k-1]+inset(span[k-1]), span[k]-inset(span[k])
			for _, hi := range append(g.turningPoints(lo, end), end) {
				if hi > lo && !yield(lo, hi) {
					return
				}
				lo = max(lo, hi)
			}
		}
	}
}

// scanPoints divide an interval on which no series resolves g.
const scanPoints = 2048

func (g *curve) turningPoints(a, b float64) []float64 {
	if g.linear {
		return nil
	}
	sample := func(dst, xs []float64) { g.evaluator.Grid([][]float64{dst}, [][]float64{xs}) }
	if !g.hasPoleAtAnEnd(a, b) {
		if f, err := cheb.NewBatch(sample, a, b, &cheb.Options{Tol: 1e-14, MaxLen: 8193}); err == nil {
			return f.Derivative().Roots()
		}
	}
	xs, ys := make([]float64, scanPoints+1), make([]float64, scanPoints+1)
	for k := range xs {
		xs[k] = a + (b-a)*float64(k)/scanPoints
	}
	sample(ys, xs)
	var turns []float64
	for k := 1; k < scanPoints; k++ {
		if monotone := ys[k-1] < ys[k] && ys[k] < ys[k+1] || ys[k-1] > ys[k] && ys[k] > ys[k+1]; !monotone || k == 1 || k == scanPoints-1 {
			turns = append(turns, xs[k])
		}
	}
	return turns
}

// hasPoleAtAnEnd reports a fall from an end so steep that no series could follow it.
func (g *curve) hasPoleAtAnEnd(a, b float64) bool {
	const fall = 1e3
	step := 0x1p-30 * (b - a)
	steep := func(end, inside, further float64) bool {
		return math.Abs(g.at(end)) > fall*max(math.Abs(g.at(inside)), math.Abs(g.at(further)))
	}
	return steep(a, a+step, a+2*step) || steep(b, b-step, b-2*step)
}

// bisect returns the first floating-point number in (lo, hi] at which past holds, given that it holds
// at hi and not at lo. It halves the count of numbers between them, so 64 steps suffice at any scale.
func bisect(lo, hi float64, past func(float64) bool) float64 {
	below, above := rank(lo), rank(hi)
	for above-below > 1 {
		if middle := below + (above-below)/2; past(unrank(middle)) {
			above = middle
		} else {
			below = middle
		}
	}
	return unrank(above)
}

// rank numbers the floating-point numbers in order.
func rank(x float64) uint64 {
	if x < 0 {
		return 1<<63 - math.Float64bits(-x)
	}
	return 1<<63 + math.Float64bits(math.Abs(x))
}

func unrank(r uint64) float64 {
	if r < 1<<63 {
		return -math.Float64frombits(1<<63 - r)
	}
	return math.Float64frombits(r - 1<<63)
}
