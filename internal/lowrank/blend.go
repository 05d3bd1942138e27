package lowrank

import (
	"math"

	"github.com/chebgo/chebgo/chop"
	"github.com/chebgo/chebgo/internal/dense"
	"github.com/chebgo/chebgo/internal/vec"
)

// A blend is an irregular combination of a bundle's newest fibres. It needs as fine a grid as any of
// them, so one transform on each grid is enough to choose it.
type blend struct {
	first      int
	weights    []float64
	ts, values []float64 // samples off the grid
}

func (b *builder) newBlend(u *bundle, first int) (blend, error) {
	through := u.through[first:]
	// Two arbitrary places expose a high degree that aliases to a low one.
	m := blend{first: first, weights: b.arena.floats(len(through)), ts: []float64{-irregular(1), irregular(2)}}
	const mostChecks = 24 // of the coordinates that chose the fibres; the first matter most
	for k, p := range through {
		w := 2*irregular(k) - 1 // moved away from 0 below, so that every fibre counts
		m.weights[k] = (w + math.Copysign(1, w)) / (2 * math.Sqrt(float64(len(through))))
		if k < mostChecks {
			m.ts = append(m.ts, p[u.axis])
		}
	}
	m.values = b.arena.floats(len(m.ts))
	defer b.arena.release(b.arena.used)
	samples := b.arena.matrix(len(through), len(m.ts))
	err := b.sampleFibres(samples, u.axis, through, m.ts)
	dense.MulVecT(m.values, samples, m.weights)
	return m, err
}

// resolves reports whether the grid is fine enough for the blend, and if so updates the cutoff.
func (b *builder) resolves(u *bundle, m blend) bool {
	a, basis, n := b.arena, b.axes[u.axis].basis(), u.values.Cols
	defer a.release(a.used)
	coeffs := a.floats(n)
	dense.MulVecT(coeffs, asMatrix(u.values.Data[m.first*n:], len(m.weights), n), m.weights)
	tol := b.seriesTol(u.axis, vec.MaxAbs(coeffs))
	basis.toCoeffs(coeffs)
	cutoff := basis.cutoff(a, coeffs, b.Rule, tol)
	if cutoff == n {
		return false
	}
	lost := b.lossFrom(u, m, coeffs, cutoff)
	if !lost.within(b.allowance(0) / 2) {
		// A faint, narrow feature makes a plateau of its own, high above the real one in the tail.
		// The real one must fill the last quarter, and end as low as the standard rule would end it.
		const tailSpread, extraDigit = 3, 1.0 / 8
		if longer := basis.cutoff(a, coeffs, chop.StrictRule, max(tailSpread*chop.Tail(coeffs), extraDigit*tol)); longer > cutoff && longer < n-n/4 {
			cutoff, lost = longer, b.lossFrom(u, m, coeffs, longer)
		}
	}
	if !lost.within(b.allowance(0) / 2) {
		if !b.isNoise(u, lost) {
			return false
		}
		b.noise = max(lost.dropped, lost.missed)
	}
	u.cutoff = max(u.cutoff, cutoff)
	return true
}

// A loss is what chopping a series costs in values.
type loss struct {
	dropped, typical float64 // the largest change on the grid, and the root mean square
	missed           float64 // the largest error off the grid
}

func (l loss) within(limit float64) bool { return l.dropped <= limit && l.missed <= limit }

func (b *builder) lossFrom(u *bundle, m blend, coeffs []float64, cutoff int) (l loss) {
	a, basis := b.arena, b.axes[u.axis].basis()
	misses, rest := a.matrix(1, len(m.ts)), a.zeros(len(coeffs))
	basis.evaluate(a, misses, asMatrix(coeffs, 1, cutoff), m.ts)
	vec.Sub(misses.Data, misses.Data, m.values)
	copy(rest[cutoff:], coeffs[cutoff:])
	basis.toValues(rest)
	l.dropped, l.missed = vec.MaxAbs(rest), vec.MaxAbs(misses.Data)
	if l.dropped > 0 {
		divide(rest, rest, l.dropped)
		l.typical = l.dropped * math.Sqrt(vec.Dot(rest, rest)/float64(len(rest)))
	}
	return l
}

// isNoise reports whether a loss above the level may be put down to noisy samples. Detail that the
// grid is too coarse for looks the same, so the loss must persist on a fine grid, and on a very fine
// one if it is all in one place.
func (b *builder) isNoise(u *bundle, l loss) bool {
	const fine, veryFine, concentrated = 1 << 10, 1 << 14, 8
	cells := fine
	if l.dropped > concentrated*l.typical {
		cells = veryFine
	}
	return (u.cells >= cells || !b.canRefine(u)) && l.within(b.highestNoise()) && l.missed <= 4*max(l.dropped, b.level())
}
