package series

import (
	"math"

	"github.com/chebgo/chebgo/internal/vec"
)

// A crossingFinder finds the sign changes of Chebyshev series of up to panelLen coefficients.
//
// By Rolle's theorem a polynomial is monotone between the sign changes of its derivative, so each
// of its own has a bracket. The descent through derivatives ends at one whose constant term
// outweighs the rest, on a narrow panel usually the first or second. Nothing is divided by the
// last coefficient, and no eigenvalue has to be judged real or not.
type crossingFinder struct {
	// Both are indexed by the length of the polynomial, which differs at each depth.
	derivatives, found [panelLen][panelLen]float64
}

// turns returns the points in [-1, 1] at which the derivative of p changes sign, in order.
// They hold until the next call.
func (f *crossingFinder) turns(p []float64) []float64 {
	n := len(p) - 1
	if n < 2 {
		return nil
	}
	d := f.derivatives[n][:n]
	differentiate(d, p, 1)
	rest := 0.0
	for _, c := range d[1:] {
		rest += math.Abs(c)
	}
	if !(math.Abs(d[0]) <= rest) {
		return nil
	}
	found := f.found[n][:0]
	lo, atLo := -1.0, Series{C: d}.End(Left)
	for _, hi := range append(f.turns(d), 1) {
		atHi := vec.Clenshaw(d, hi)
		if (atLo < 0) != (atHi < 0) {
			found = append(found, solveMonotone(d, lo, hi, atLo, atHi))
		}
		lo, atLo = hi, atHi
	}
	return found
}

// solveMonotone returns the root of p between lo and hi, where it has values of opposite signs,
// by Newton's method, with a bisection whenever a step leaves the bracket.
func solveMonotone(p []float64, lo, hi, atLo, atHi float64) float64 {
	const (
		maxSteps = 100   // bisection alone would need 53
		settled  = 1e-14 // the step after one so small would be lost in rounding
	)
	if atLo == 0 || atLo == atHi {
		return lo
	}
	if atHi == 0 {
		return hi
	}
	s := lo + (hi-lo)*(atLo/(atLo-atHi))
	for range maxSteps {
		value, slope := valueAndSlope(p, s)
		if value == 0 {
			break
		}
		if (value < 0) == (atLo < 0) {
			lo = s
		} else {
			hi = s
		}
		next := s - value/slope
		if math.Abs(next-s) <= settled {
			return max(lo, min(next, hi))
		}
		if !(lo < next && next < hi) {
			next = (lo + hi) / 2
		}
		if s = next; hi-lo <= Eps {
			break
		}
	}
	return s
}

// valueAndSlope runs Clenshaw's recurrence together with its derivative.
func valueAndSlope(p []float64, s float64) (value, slope float64) {
	var b1, b2, d1, d2 float64
	for k := len(p) - 1; k > 0; k-- {
		d1, d2 = 2*s*d1+(2*b1-d2), d1
		b1, b2 = 2*s*b1+(p[k]-b2), b1
	}
	return s*b1 + (p[0] - b2), s*d1 + (b1 - d2)
}

// sharpen returns the centre of a multiple root near t, or t itself if the root is simple. Errors
// of the size noise move a root of order m by their mth root, but it is a simple root of the
// (m-1)th derivative, and there it stays put. The centre is sought in [-limit, limit].
func (s Series) sharpen(t, noise, limit float64) float64 {
	const maxOrder = 16
	n := float64(len(s.C))
	chain := []Series{s, s.Derivative(1)}
	for len(chain) <= min(maxOrder, len(s.C)-1) {
		last := chain[len(chain)-1]
		next := last.Derivative(1)
		candidate := descend(last, next, t, max(-limit, t-4/n), min(t+4/n, limit))
		// By the inequalities of Bernstein and Markov, each derivative may magnify the noise so much.
		growth := n / math.Sqrt(max(1-candidate*candidate, 1/(n*n)))
		if s.Periodic {
			growth = n * math.Pi / 2
		}
		allowed := noise
		for _, derivative := range chain {
			if !(math.Abs(derivative.At(candidate)) <= allowed) {
				return t
			}
			allowed *= growth
		}
		t, chain = candidate, append(chain, next)
	}
	return t
}

// descend runs Newton's method from t for as long as it gains and stays between lo and hi.
func descend(s, derivative Series, t, lo, hi float64) float64 {
	const maxSteps = 60 // convergence to a multiple root is only linear
	value := s.At(t)
	for range maxSteps {
		next := t - value/derivative.At(t)
		atNext := s.At(next)
		if !(math.Abs(atNext) < math.Abs(value) && lo <= next && next <= hi) {
			break
		}
		t, value = next, atNext
	}
	return t
}
