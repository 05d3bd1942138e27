package march

import (
	"math"

	"github.com/chebgo/chebgo/internal/lanes"
)

// adams is the variable-step, variable-order predictor-corrector of Krogh, and of Shampine and
// Gordon (Computer Solution of Ordinary Differential Equations, 1975). It keeps modified divided
// differences of F. A step predicts with order k, evaluates, corrects with order k + 1 and
// evaluates again; the correction measures the error. The second value of F serves to correct once
// more, which removes most of the predictor's share of the error.
//
// Unlike theirs, the step changes a little every time. The coefficients are integrals of Newton
// polynomials, which a Gauss rule in vector lanes computes too quickly for reuse to pay.
type adams struct {
	*state
	lanes.Adams
	trail    *trail
	h        float64
	leftover float64 // log2 of the growth that the last step allowed but did not get
	recent   float64 // the largest of the last few steps' squared misses
	order    int
	steps    int  // since the start
	hold     int  // steps before the order is looked at again
	climbing bool // the order rises with every step, as it does from the start
	failures int  // since the last review
	// stiffness counts the signs that stability limits the step, less the signs that it does not.
	stiffness int
	probed    float64 // the step at which the noise was measured
}

const (
	// adamsAim is the error aimed at, as log2 of its share of the tolerance. The margin makes
	// rejections rare, and keeps a thousand steps' errors near the tolerance.
	adamsAim = -6.5
	// adamsNoise is the gain of F's noise in the error estimate, by experiment at the highest order.
	adamsNoise = 64
	// Steps between looks at the order, at stiffness, and at the tolerance's floors.
	orderPeriod, stiffnessPeriod, reviewPeriod = 4, 8, 32
	// noiseReach is the factor by which the step may grow before the noise is measured again.
	noiseReach = 64
	// roughFailures is how many failures between reviews show that F is not smooth.
	roughFailures = 8
	// roughOrder shows the same: on a smooth F the order rises above it.
	roughOrder = 2
)

// adamsGamma holds the error constants of the Adams–Moulton formulas, by order.
var adamsGamma = lanes.Weights{1, 1. / 2, 1. / 12, 1. / 24, 19. / 720, 3. / 160, 863. / 60480, 275. / 24192,
	33953. / 3628800, 8183. / 1036800, 3250433. / 479001600, 4671. / 788480, 13695779093. / 2615348736000}

// adamsGrowth is log2 of the most that a step may grow, by order. High differences amplify rounding
// on an uneven grid, and pass through zero without the error doing so.
var adamsGrowth = lanes.Weights{0, 2, 2, 1.5, 1, 1, 0.8, 0.6, 0.5, 0.4, 0.3, 0.25, 0.2}

// adamsRoot holds one over the power of the step with which the error grows, by order.
var adamsRoot = lanes.Weights{1, 1. / 2, 1. / 3, 1. / 4, 1. / 5, 1. / 6, 1. / 7, 1. / 8, 1. / 9, 1. / 10, 1. / 11, 1. / 12, 1. / 13}

func newAdams(s *state, t *trail) *adams {
	a := &adams{state: s, trail: t}
	vectors(s.N, &a.Predicted, &a.Move, &a.Slope, &a.Adams.F, &a.Corrected, &a.Inverse, &a.Noise, &a.Miss)
	a.Y, a.Rel, a.Reach, a.Floor = s.y, s.rel, s.own, s.floor
	return a
}

// start begins at order 1, with f = F(t, y) and a step of h.
func (a *adams) start(f []float64, h float64) {
	a.h, a.order, a.steps, a.hold, a.climbing, a.failures, a.stiffness = h, 1, 0, 0, true, 0, 0
	first := a.trail.begin(a.t, a.y, f, 1)
	for j := 1; j <= lanes.MaxOrder; j++ {
		first.spans.Distance[j], first.spans.Inverse[j] = float64(j)*h, 1/(float64(j)*h)
	}
	a.measureNoise(a.t, a.y, f)
}

func (a *adams) measureNoise(t float64, y, f []float64) {
	a.probe(t, 0, a.h, y, f)
	a.probed = a.h
	reach, matters := noiseReach*a.h, false
	for i, noise := range a.noise[:a.N] {
		a.Noise[i] = adamsNoise * math.Abs(noise)
		matters = matters || reach*a.Noise[i] > a.allowed(i, math.Abs(y[i]))
	}
	if !matters {
		return
	}
	// Noise that a step magnifies comes of stiffness, and a shorter step has less of it.
	z, moved := a.work[0], a.work[1]
	for i, noise := range a.noise[:a.N] {
		z[i] = y[i] + reach*noise
	}
	a.eval(moved, t, z)
	for i, noise := range a.noise[:a.N] {
		if (f[i]-moved[i])/noise > noiseReach {
			a.Noise[i] = 0
		}
	}
}

func (a *adams) step() error {
	last, next := a.trail.ends()
	for tries := 1; ; tries++ {
		k := a.order
		t, h := a.fit(a.h)
		lanes.Ratios(&a.Adams, next.spans, last.spans, h)
		lanes.Integrals(&a.G, next.spans, last.spans, h)
		lanes.Predict(&a.Adams, last.table, k)
		a.eval(a.Adams.F, t, a.Predicted)
		// Noise from elsewhere, or from far shorter steps, could excuse anything.
		if tries > 1 && a.steps > 0 || h > noiseReach*a.probed {
			a.measureNoise(t, a.Predicted, a.Adams.F)
		}
		squares := lanes.Correct(&a.Adams, a.G[k], h)
		// Where F is not smooth the error is the whole correction, and not the usual small part of it.
		// A sudden rise shows that, and so do failures since the last review.
		share := 1. / 8
		if a.failures > 1 || squares > 32*a.recent {
			share = 1
		}
		constant := larger(a.G[k-1]-a.G[k], share*a.G[k]) * next.spans.Inverse[1]
		finite := squares == squares
		if constant*constant*squares <= 1 {
			a.eval(a.Adams.F, t, a.Corrected)
			second := lanes.Update(&a.Adams, next.table, last.table, a.G[k])
			if second <= 1 {
				next.t, next.h, next.order, next.method = t, h, k, Adams
				a.accept(next, squares, second)
				return nil
			}
			last.load(a.y)
			finite = second == second
		}
		if err := a.reject(h, squares, finite, tries); err != nil {
			return err
		}
	}
}

// growth returns log2 of the factor on h that would meet the aim at the given order, from the sum
// of squares of that order's difference.
func (a *adams) growth(order int, squares float64) float64 {
	c := adamsGamma[order] * a.Sigma[order]
	return (adamsAim - log2(c*c*squares)/2) * adamsRoot[order]
}

func (a *adams) accept(next *record, squares, second float64) {
	a.trail.push()
	a.t, a.recent = next.t, larger(squares, a.recent/4)
	a.Steps[Adams]++
	a.steps++
	if a.steps%stiffnessPeriod == 0 {
		a.watchStiffness(next, squares, second)
		if a.steps%(2*stiffnessPeriod) == 0 {
			a.refloor()
		}
		if a.steps%reviewPeriod == 0 {
			a.review(a.failures >= roughFailures || a.order <= roughOrder && next.h < a.maxStep/2, next.h)
			a.measureNoise(a.t, a.Corrected, a.Adams.F)
			a.failures = 0
			a.breakCycles(next)
		}
	}
	growth := a.growth(a.order, squares)
	if a.hold--; a.hold <= 0 {
		growth = a.chooseOrder(next, growth)
	}
	// A difference that passes through zero promises too much, so two steps must agree on growth.
	wanted := growth
	if growth > a.leftover+0.03 && !a.climbing {
		growth = a.leftover + 0.03
	}
	growth = clamp(growth, -1, adamsGrowth[a.order])
	a.h, a.leftover = next.h*exp2(growth), larger(0, wanted-growth)
	if a.h > a.maxStep {
		a.h = a.maxStep
	}
}

// breakCycles keeps the first correction of a component where the second has just undone it. At a
// corner of F the steps could otherwise hover for ever, within the tolerance.
func (a *adams) breakCycles(r *record) {
	const undone = 0x1p-10
	for i, p := range a.Predicted[:a.N] {
		if first := a.Corrected[i] - p; math.Abs(a.y[i]-p) < undone*math.Abs(first) && math.Abs(first) > undone*math.Abs(p) {
			a.y[i], r.table[i>>2][0][i&3] = a.Corrected[i], a.Corrected[i]
		}
	}
}

// chooseOrder moves to a neighbouring order that allows a longer step, and returns that growth.
func (a *adams) chooseOrder(r *record, growth float64) float64 {
	k := a.order
	at := func(order int) float64 { return a.growth(order, lanes.Squares(r.table, 1+order, a.Inverse, r.h)) }
	if k > 1 {
		if lower := at(k - 1); lower > growth && (!a.climbing || growth < adamsGrowth[k]) {
			a.order, a.hold, a.climbing = k-1, orderPeriod, false
			return min(lower, growth+0.1)
		}
	}
	if a.climbing {
		if a.climbing = k < lanes.MaxOrder; a.climbing && growth < adamsGrowth[k] {
			a.order++
		}
		return growth
	}
	a.hold = orderPeriod
	if k < lanes.MaxOrder && a.steps > k && at(k+1) > growth {
		a.order++
	}
	return growth
}

func (a *adams) reject(h, squares float64, finite bool, tries int) error {
	a.Rejected++
	a.failures++
	if err := a.stall(h, finite); err != nil {
		a.order = 1
		return err
	}
	growth := -2.0
	if finite {
		growth = clamp(a.growth(a.order, squares), -5, -0.3*float64(tries))
	}
	// Repeated failure means a jump, which only a low order can pass.
	if tries > 1 {
		a.order = (a.order + 1) / 2
	}
	a.h, a.climbing, a.hold = h*exp2(max(growth, -5)), a.steps == 0, 1
	return nil
}

const (
	// stiffProduct is the value of h·|λ| from which stability may be what limits the step. The
	// stability regions of orders 4 to 7, at which the method then settles, reach from 1.4 to 0.6.
	stiffProduct = 0.4
	// stiffBend is the change of slope in a step, relative to the solution's size, below which the
	// solution is much smoother than the step suggests.
	stiffBend = 0.01
)

// watchStiffness estimates h·|λ| from the second correction over the first, given their squares.
// Where stability is the limit, both lie along the fastest mode.
func (a *adams) watchStiffness(r *record, first, second float64) {
	if g := a.G[r.order] / r.h; second > stiffProduct*stiffProduct*g*g*g*g*first {
		bend := 0.0
		for i, w := range a.Inverse[:a.N] {
			bend = larger(bend, math.Abs(r.h*r.at(2, i)*w*a.rel[i]))
		}
		if bend < stiffBend {
			a.stiffness++
			return
		}
	}
	if a.stiffness > 0 && first > 0 {
		a.stiffness--
	}
}
