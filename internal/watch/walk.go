package watch

import (
	"math"

	"github.com/chebgo/chebgo/internal/vec"
)

// walker goes along one signal's series in the angle θ, where x = -cos θ. In that variable the
// second derivative is at most Σ k²|c_k|, equally everywhere.
type walker struct {
	*Watcher
	signal    int
	side      int
	curvature float64
	stopped   bool
}

// walk adds the crossings of signal i on the sampled part to pending. Without a resolved series it
// goes by the samples alone.
func (w *Watcher) walk(i int, resolved bool) {
	s, values := &w.Signals[i], &w.samples[i]
	k := walker{Watcher: w, signal: i, side: s.Side}
	if resolved {
		if margin(w.series[i][:]) > s.Doubt && sign(values[0]) == s.Side {
			s.held = w.times[points-1]
			return
		}
		for degree, c := range &w.series[i] {
			k.curvature += float64(degree*degree) * math.Abs(c)
		}
	}
	const gap = math.Pi / (points - 1)
	for j := 0; j < points && !k.stopped; j++ {
		if j > 0 {
			k.between(float64(j-1)*gap, gap, values[j-1], values[j])
		}
		k.visit(w.times[j], values[j])
	}
}

// between visits enough points inside a gap that the series can hide no crossing between them.
func (k *walker) between(theta, gap, left, right float64) {
	bulge := k.curvature * gap * gap / 8
	apart := left*right > 0 && min(math.Abs(left), math.Abs(right)) > bulge
	monotone := math.Abs(right-left) > 8*bulge
	if apart || monotone || !(bulge > k.Signals[k.signal].Doubt/2) || k.stopped {
		return
	}
	x := -math.Cos(theta + gap/2)
	mid := vec.Clenshaw(k.series[k.signal][:], x)
	k.between(theta, gap/2, left, mid)
	from, to := k.times[0], k.times[points-1]
	k.visit(from+(to-from)/2*(1+x), mid)
	k.between(theta+gap/2, gap/2, mid, right)
}

func (k *walker) visit(t, value float64) {
	s, side := &k.Signals[k.signal], sign(value)
	switch {
	case k.stopped || math.IsNaN(value):
	case side == k.side:
		s.held = t
	case math.Abs(value) > s.Doubt:
		c := Crossing{Signal: k.signal, T: t, Side: side, silent: k.side == 0 && !s.Eager}
		if !c.silent {
			c.T = k.locate(s.held, t, side)
		}
		k.pending = append(k.pending, c)
		k.side, s.held, k.stopped = side, t, !c.silent && s.halts(side)
	}
}

// maxRootSteps is enough for bisection, at every third step, to reach the last bit.
const maxRootSteps = 256

// locate returns the first time in [a, b] at which the signal has reached zero on its way to side.
// It uses the Illinois form of the rule of false position, on the function itself.
func (k *walker) locate(a, b float64, side int) float64 {
	at := func(t float64) float64 {
		k.piece.At(k.y, t)
		k.eval(k.g, t, k.y)
		return float64(side) * k.g[k.signal]
	}
	ga, gb := at(a), at(b)
	if ga > 0 || ga == 0 && k.side != 0 {
		return a
	}
	for step, last := 1, 0; step <= maxRootSteps && b-a > eps*max(math.Abs(a), math.Abs(b), eps*(k.piece.To-k.piece.From)); step++ {
		t := a + (b-a)*(ga/(ga-gb))
		if !(t > a && t < b) || step > 8 && step%3 == 0 {
			t = a + (b-a)/2
		}
		switch g := at(t); {
		case g == 0 && k.side != 0:
			return t
		case g > 0:
			if b, gb = t, g; last > 0 {
				ga /= 2
			}
			last = 1
		default:
			if a, ga = t, g; last < 0 {
				gb /= 2
			}
			last = -1
		}
	}
	return b
}
