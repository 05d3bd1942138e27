package series

import (
	"math"

	"github.com/chebgo/chebgo/internal/vec"
)

// Mul returns the whole product of two series of one kind.
func (s Series) Mul(r Series) Series {
	if len(s.C) < len(r.C) {
		s, r = r, s
	}
	// Up to this length of the shorter factor, the sum of products beats three transforms.
	const direct = 8
	n := len(s.C) + len(r.C) - 1
	switch {
	case len(r.C) == 1:
		return s.Scaled(r.C[0])
	case len(r.C) <= direct && !s.Periodic:
		c := make([]float64, n)
		for j, a := range r.C {
			for k, b := range s.C {
				c[k+j] += a / 2 * b
				c[max(k-j, j-k)] += a / 2 * b
			}
		}
		return Series{C: c}
	}
	size := GridSize(n, s.Periodic)
	values := s.Values(size)
	vec.Mul(values, values, r.Values(size))
	return FromValues(values, s.Periodic).Truncated(n)
}

// Restrict returns the Chebyshev series of s on [lo, hi], with a tail of rounding errors.
func (s Series) Restrict(lo, hi float64) Series {
	if len(s.C) == 1 {
		return Series{C: s.C}
	}
	n := s.degreeOn(lo, hi) + 1
	values := Grid(GridSize(n, false), false)
	mid, half := (lo+hi)/2, (hi-lo)/2
	for j, t := range values {
		values[j] = mid + half*t
	}
	values[0], values[len(values)-1] = lo, hi
	s.AtAll(values, values, 0, 1)
	return FromValues(values, false).Truncated(n)
}

// degreeOn bounds the degree that s needs on [lo, hi]. There its fastest term turns through the
// phase 2z, and the coefficients of such a wave, the Bessel values J_k(z), are below rounding
// once k exceeds z by a multiple of its cube root.
func (s Series) degreeOn(lo, hi float64) int {
	degree := float64(len(s.C) - 1)
	z := degree / 2 * math.Pi * (hi - lo) / 2
	if !s.Periodic {
		z = degree * (math.Asin(clamp(hi)) - math.Asin(clamp(lo))) / 2
	}
	needed := z + 12*math.Cbrt(z) + 8
	if !s.Periodic {
		needed = min(needed, degree)
	}
	return int(needed)
}

func clamp(t float64) float64 { return max(-1, min(1, t)) }

// Inflate multiplies a Chebyshev series by the distance from an end, 1+t or 1-t.
func (s Series) Inflate(side Side) Series {
	return s.Mul(Series{C: []float64{1, -side.T()}})
}

// Deflate undoes Inflate, after subtracting the value at that end. The quotient's coefficients
// are the intermediate sums of Clenshaw's recurrence.
func (s Series) Deflate(side Side) Series {
	q := make([]float64, max(1, len(s.C)-1))
	t := side.T()
	next, afterNext := 0.0, 0.0
	for k := len(s.C) - 1; k > 0; k-- {
		next, afterNext = s.C[k]+2*t*next-afterNext, next
		q[k-1] = -2 * t * next
	}
	q[0] /= 2
	return Series{C: q}
}

// Patch replaces the values at a few indices of a Grid by those of the lowest-degree interpolant
// of the rest. Each follows from the rule that an alternating sum over the grid annihilates all
// but the highest degree, applied to the interpolant times a factor that hides the other gaps.
func Patch(values, ts []float64, missing []int, periodic bool) {
	weight := func(j, gap int) float64 {
		w := float64(1 - 2*(j%2))
		if !periodic && (j == 0 || j == len(ts)-1) {
			w /= 2
		}
		for _, other := range missing {
			switch {
			case other == gap:
			case periodic:
				w *= 1 - math.Cos(math.Pi*(ts[j]-ts[other]))
			default:
				w *= ts[j] - ts[other]
			}
		}
		return w
	}
	for _, gap := range missing {
		values[gap] = 0
	}
	for _, gap := range missing {
		sum := 0.0
		for j, v := range values {
			sum += weight(j, gap) * v
		}
		values[gap] = -sum / weight(gap, gap)
	}
}
