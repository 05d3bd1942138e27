package panel

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/internal/fault"
	"github.com/chebgo/chebgo/internal/krylov"
	"github.com/chebgo/chebgo/internal/vec"
)

// Eigenpair is an eigenvalue with the parts of its eigenfunctions; Imag is nil if they are real.
type Eigenpair struct {
	Value      complex128
	Real, Imag []*cheb.Fun
	// Estimate is that of the value's error, relative to the largest of the eigenvalues found.
	Estimate float64
}

// candidate is an eigenpair of the present mesh.
type candidate struct {
	value             complex128
	re, im            []float64
	condition, defect float64
	resolved          bool
}

// eigenSearch finds the eigenvalues nearest a target by shift-and-invert Arnoldi iteration, and
// refines the mesh until their eigenfunctions pass the tests that a solution must pass.
type eigenSearch struct {
	pencil
	count  int
	target float64
	// centre is the target, or a point with no eigenvalue between it and the target.
	centre float64
	moves  int
	// band is the number of seeds, and so the greatest multiplicity that is sure to be seen.
	band int
	// nudged says that the shift has been moved off what seemed to be an eigenvalue.
	nudged bool
	enough int // the length of the last Krylov space that sufficed
	found  []candidate
}

const (
	// maxEigenRounds bounds the refinements, and maxMoves the changes of shift.
	maxEigenRounds, maxMoves = 120, 12
	// eigenRounds is the number of full Krylov spaces that are added to the budget.
	eigenRounds = 4
	// ritzTol is the residual at which a Ritz value has converged.
	ritzTol = 2e-14
	// lopsided is the greatest ratio allowed between the distances of eigenvalues from the shift; the
	// farther ones lose that factor in accuracy.
	lopsided = 2e3
	// lostInRounding is the size, beside the largest, at which a well-conditioned Ritz value means little.
	lostInRounding = 1e-11
	// beyond is how many more eigenvalues than are wanted go into judging the shift.
	beyond = 3
	// alike is the relative gap below which a Krylov space may fail to tell eigenvalues apart.
	alike = 1e-10
	// crowded is the relative spread below which eigenvalues are too alike, seen from the shift.
	crowded = 0.2
)

// Eigenpairs returns the count eigenpairs nearest the target, nearest first. The problem's one
// constant is the eigenvalue, and one of its conditions is PinConstant. With an error it returns those
// of them, from the nearest on, that can be trusted.
func (s *Solver) Eigenpairs(count int, target float64) ([]Eigenpair, error) {
	e := &eigenSearch{pencil: pencil{Solver: s, shift: target, seeds: newNoise()}, count: count, target: target, centre: target, band: 2}
	if s.Periodic {
		e.band = 3
	}
	s.workLimit += eigenRounds * krylovWork(3*count, 0)
	if err := e.checkForm(); err != nil {
		return nil, err
	}
	e.linearizeAt(target)
	err := e.search()
	pairs, conversion := e.trusted()
	if err = cmp.Or(err, conversion); len(pairs) < count && s.ctx.Err() == nil {
		cause := "the rest are too sensitive to rounding, or there are no more"
		if err != nil {
			cause = err.Error()
		}
		return pairs, failure(fault.ErrUnresolved, unknown, unknown, "only %d of %d eigenvalues could be resolved: %s", len(pairs), count, cause).also(cmp.Or(err, ErrIllConditioned))
	} else if len(pairs) < count {
		return pairs, s.ctx.Err()
	}
	return pairs, nil
}

func (e *eigenSearch) search() error {
	least, waited := math.Inf(1), 0
	for range maxEigenRounds {
		e.found = nil
		if err := e.prepareMesh(); err != nil {
			return err
		}
		if moved, err := e.iterate(); err != nil {
			return err
		} else if moved {
			continue
		}
		if e.markUnresolvedCandidates(); !slices.ContainsFunc(e.panels, marked) {
			worst, noise := e.verify()
			if waited++; worst.defect < least/2 {
				least, waited = worst.defect, 0
			}
			if worst.defect <= max(aimFactor*e.Tol, noise) || waited >= patience/2 {
				return nil
			}
			e.blame(e.offGridEigen(*worst))
		} else if err := e.afford(len(e.panels) + 1); err != nil {
			e.verify()
			return err
		}
		if err := e.refineForCandidates(); err != nil {
			return err
		}
	}
	e.found = nil
	return e.unresolved("after %d refinements", maxEigenRounds)
}

func marked(p *panel) bool { return p.priority > 0 }

// prepareMesh factors on a mesh that has room for the Krylov space, and that roughly resolves the
// response to a gentle load. That peaks wherever an eigenfunction could hide.
func (e *eigenSearch) prepareMesh() error {
	for range maxRounds {
		if err := e.factor(); err != nil {
			return err
		}
		if e.chain.singular {
			if !e.moveTo(e.nudge()) {
				return failure(fault.ErrSingular, unknown, unknown, "the operator is singular at every shift tried")
			}
			continue
		}
		e.clearMarks()
		if len(e.panels)*len(e.Orders)*e.n < 5*e.count+16 {
			for _, p := range e.panels {
				p.priority = 1
			}
		} else {
			e.smooth()
			e.constants[trial][0] = huge
			e.image()
			e.measureAlike(spare, 0)
			e.markUnresolved(roughTol)
		}
		if refined, err := e.refineMarked(); !refined || err != nil {
			return err
		}
	}
	return e.unresolved("after %d refinements", maxRounds)
}

// measureAlike measures vector v with one scale for all functions, since any may be zero in an
// eigenfunction.
func (e *eigenSearch) measureAlike(v vector, least float64) {
	e.measure(v)
	functions := e.scale[:len(e.Orders)]
	fill(functions, max(least, slices.Max(functions)))
}

// nudge returns a shift a little way off the present one, by no round amount.
func (e *eigenSearch) nudge() float64 {
	e.nudged = true
	return e.shift - 0.0137*max(e.unit(), 1e-3*math.Abs(e.shift))
}

func (e *eigenSearch) moveTo(shift float64) bool {
	if e.moves++; e.moves > maxMoves {
		return false
	}
	e.shift = shift
	e.linearizeAt(shift)
	return true
}

// iterate grows a Krylov space until the wanted eigenvalues have converged, and sets found. It may
// instead move the shift to a better place or widen the band, and says so.
func (e *eigenSearch) iterate() (moved bool, err error) {
	band := min(e.band, e.count)
	space := krylov.New(&e.pencil, e.half(), band)
	longest := min(len(e.panels)*len(e.Orders)*e.n, 6*e.count+60*band+100, memoryBudget/(16*e.half()))
	for length := max(e.enough, 2*e.count+8*band+8); ; length += max(length/3, 4*band) {
		if err := e.ctx.Err(); err != nil {
			return false, err
		}
		last := !space.Grow(min(length, longest)) || length >= longest
		e.work += krylovWork(space.Len(), 2*e.half())
		ritz := space.Values()
		if len(ritz) == 0 {
			return false, failure(fault.ErrNotFinite, unknown, unknown, "the shifted operator is singular or not finite")
		}
		nearest := cmplx.Abs(ritz[0].Value)
		lost := func(r krylov.Ritz) bool { return !(cmplx.Abs(r.Value) > lostInRounding*r.Condition*nearest) }
		if !e.nudged && (len(ritz) < e.count+beyond || slices.ContainsFunc(ritz[:e.count+beyond], lost)) && e.moveTo(e.nudge()) {
			return true, nil
		}
		// With the shift clear of all eigenvalues, one that is still lost is at infinity, or not there.
		if k := slices.IndexFunc(ritz, lost); k == 0 {
			return false, nil
		} else if k > 0 {
			ritz = ritz[:k]
		}
		wanted, converged := e.choose(ritz)
		if shift := e.betterShift(ritz, converged); shift != e.shift && e.moveTo(shift) {
			return true, nil
		}
		if converged && band < e.count && largestCluster(ritz[:min(len(ritz), e.count)]) >= band {
			e.band *= 2
			return true, nil
		}
		if converged || last {
			e.enough = space.Len()
			for _, r := range wanted {
				c := candidate{value: e.eigenvalue(r), condition: r.Condition}
				c.re, c.im = space.Vector(r)
				e.found = append(e.found, c)
			}
			return false, nil
		}
	}
}

// krylovWork is the dense algebra of a Krylov space, in the units of the budget.
func krylovWork(length, vectorLen int) float64 {
	m := float64(length)
	return m * m * (float64(vectorLen) + 100*m) / 3e4
}

// largestCluster returns the greatest number of Ritz values that are alike.
func largestCluster(ritz []krylov.Ritz) (largest int) {
	for _, r := range ritz {
		size := 0
		for _, other := range ritz {
			if cmplx.Abs(other.Value-r.Value) <= alike*cmplx.Abs(r.Value) {
				size++
			}
		}
		largest = max(largest, size)
	}
	return largest
}

func (e *eigenSearch) eigenvalue(r krylov.Ritz) complex128 {
	// Done by parts, conjugates stay exactly conjugate.
	size := cmplx.Abs(r.Value)
	return complex(e.shift+real(r.Value)/size/size, -imag(r.Value)/size/size)
}

// choose returns the Ritz values nearest the target, and whether they have converged together with
// all others that could turn out nearer.
func (e *eigenSearch) choose(ritz []krylov.Ritz) (wanted []krylov.Ritz, converged bool) {
	distance := func(r krylov.Ritz, from float64) float64 { return cmplx.Abs(e.eigenvalue(r) - complex(from, 0)) }
	wanted = slices.DeleteFunc(slices.Clone(ritz), func(r krylov.Ritz) bool { return !finite(distance(r, 0)) })
	slices.SortStableFunc(wanted, func(a, b krylov.Ritz) int {
		return cmp.Or(cmp.Compare(distance(a, e.target), distance(b, e.target)), cmp.Compare(imag(e.eigenvalue(a)), imag(e.eigenvalue(b))))
	})
	if len(wanted) < e.count {
		return wanted, e.nudged && !slices.ContainsFunc(wanted, func(r krylov.Ritz) bool { return !(r.Residual <= ritzTol) })
	}
	wanted = wanted[:e.count]
	radius := distance(wanted[e.count-1], e.centre) + math.Abs(e.centre-e.shift)
	for k, r := range ritz {
		// The first one outside must be known well enough to stay outside.
		if d := distance(r, e.shift); d > radius*(1+1e-9) {
			return wanted, k >= e.count && (r.Residual < 1e-3 || d*(1-min(r.Residual, 0.5)) > radius && r.Residual < 0.1)
		}
		if !(r.Residual <= ritzTol) {
			return wanted, false
		}
	}
	return wanted, true
}

// betterShift moves away from an eigenvalue that is too close, or towards a distant crowd of them.
func (e *eigenSearch) betterShift(ritz []krylov.Ritz, converged bool) float64 {
	offset := func(k int) complex128 { return e.eigenvalue(ritz[min(k, len(ritz)-1)]) - complex(e.shift, 0) }
	nearest, farthest := cmplx.Abs(offset(0)), cmplx.Abs(offset(e.count+beyond-1))
	limit := lopsided * max(1, float64(e.count*e.count)/100)
	switch {
	case nearest < 1e-12*math.Abs(e.shift):
		return e.nudge()
	case farthest > limit*nearest:
		// Of a few places, take the one that is farthest from all eigenvalues.
		best, clearance := e.shift, nearest
		for _, share := range [...]float64{-1, 1, -0.6, 0.6, -1.7, 1.7} {
			move, least := 32*share*farthest/limit, math.Inf(1)
			for k := range min(len(ritz), e.count+beyond) {
				least = min(least, cmplx.Abs(offset(k)-complex(move, 0)))
			}
			if least > 1.5*clearance {
				best, clearance = e.shift+move, least
			}
		}
		return best
	case converged || e.centre != e.shift || len(ritz) < e.count+beyond || farthest > (1+crowded)*nearest:
		return e.shift
	}
	for k := 0; k < len(ritz) && cmplx.Abs(offset(k)) < (1+crowded)*nearest; k++ {
		if real(offset(k))*real(offset(0)) <= 0 || math.Abs(imag(offset(k))) > 1e-6*nearest {
			return e.shift
		}
	}
	e.centre += 0.9 * real(offset(0))
	return e.centre
}

// markUnresolvedCandidates marks the panels on which some eigenfunction is not resolved.
func (e *eigenSearch) markUnresolvedCandidates() {
	e.clearMarks()
	for k := range e.found {
		c := &e.found[k]
		c.resolved = true
		for _, part := range [][]float64{c.re, c.im} {
			if part != nil {
				e.scatter(trial, part, 0)
				e.measureAlike(trial, e.heightOf(*c))
				c.resolved = !e.markUnresolved(e.Tol) && c.resolved
			}
		}
	}
}

// heightOf returns the largest coefficient of either part of c.
func (e *eigenSearch) heightOf(c candidate) (height float64) {
	for k, p := range e.panels {
		for _, part := range [][]float64{c.re, c.im} {
			if part != nil {
				height = max(height, vec.MaxAbs(part[k*e.size:][:e.size])/math.Sqrt(p.width()/e.length))
			}
		}
	}
	return height
}

// refineForCandidates splits the marked panels, into as many parts as the oscillation at the extreme
// eigenvalues asks for. Those of a mesh that is too coarse lie far out, so the parts are bounded.
func (e *eigenSearch) refineForCandidates() error {
	const mostParts = 6
	found := e.found
	e.found = nil
	e.rest(e.shift)
	if e.Global || len(found) == 0 {
		_, err := e.refineMarked()
		return err
	}
	e.planMarked()
	for _, p := range e.panels {
		if len(p.cuts) != 1 || p.cuts[0] != p.middle() {
			continue
		}
		e.constants[current][0] = real(found[len(found)-1].value)
		if _, err := e.linearize(p); err == nil {
			if parts := math.Ceil(e.character(p, e.n/2).frequency / e.reach()); parts > 2 {
				p.cuts = p.equalCuts(int(min(parts, mostParts)))
			}
		}
	}
	return e.applyCuts()
}

// offGridEigen makes the real part of c the current solution, and returns its residual between the nodes.
func (e *eigenSearch) offGridEigen(c candidate) offGrid {
	e.scatter(current, c.re, real(c.value))
	e.measureAlike(current, e.heightOf(c))
	if c.im == nil {
		return e.offGridResidual
	}
	e.scatter(step, c.im, huge)
	return func(p *panel) []float64 {
		mass := slices.Clone(e.residual(e.inputs(p, step, &p.grid.checks)))
		residual := e.offGridResidual(p)
		vec.Axpy(residual, -imag(c.value)/huge, mass)
		return residual
	}
}

// verify sets each candidate's defect. It returns the worst, and the defect that rounding explains.
func (e *eigenSearch) verify() (worst *candidate, noise float64) {
	worst = &candidate{}
	nearest, farthest := math.Inf(1), 0.0
	for k := range e.found {
		c := &e.found[k]
		residual := e.offGridEigen(*c)
		conditions := slices.Clone(e.conditionsAt(current, atChecks, 1))
		if c.im != nil {
			vec.Axpy(conditions, 1, e.conditionsAt(step, atChecks, -imag(c.value)/huge))
		}
		var err error
		if c.defect, err = e.propagate(residual, conditions); err != nil {
			c.defect = math.Inf(1)
		}
		if c.defect >= worst.defect {
			worst = c
		}
		distance := cmplx.Abs(c.value - complex(e.shift, 0))
		nearest, farthest = min(nearest, distance), max(farthest, distance)
	}
	return worst, 64 * eps * (farthest + math.Abs(e.shift)) / nearest
}

// trusted converts the candidates, as far as they are resolved and their error is within the limit.
func (e *eigenSearch) trusted() (pairs []Eigenpair, err error) {
	size := 0.0
	for _, c := range e.found {
		size = max(size, cmplx.Abs(c.value), cmplx.Abs(c.value-complex(e.shift, 0)))
	}
	for _, c := range e.found {
		distance := cmplx.Abs(c.value - complex(e.shift, 0))
		pair := Eigenpair{Value: c.value, Estimate: c.condition*(c.defect+eps)*distance/size + eps}
		if !c.resolved || !(pair.Estimate <= e.limit && c.defect <= defaultLimit) {
			break
		}
		if c.im != nil && math.Abs(imag(c.value)) <= 8*pair.Estimate*size {
			// Rounding has split a double eigenvalue. Each half takes one of the two real functions.
			if imag(c.value) > 0 {
				c.re = c.im
			}
			c.im, pair.Value = nil, complex(real(c.value), 0)
		} else if c.im == nil {
			pair.Value = complex(real(c.value), 0)
		}
		if pair.Real, pair.Imag, err = e.eigenfunctions(c); err != nil {
			return pairs, err
		}
		pairs = append(pairs, pair)
	}
	return pairs, nil
}

// eigenfunctions scales c so that its squares integrate to 1 and its largest value is positive.
func (e *eigenSearch) eigenfunctions(c candidate) (re, im []*cheb.Fun, err error) {
	e.scatter(trial, c.re, 0)
	e.combine(step, trial, -1, trial)
	if c.im != nil {
		e.scatter(step, c.im, 0)
	}
	var sum float64
	var peak complex128
	for _, p := range e.panels {
		for j := range e.Orders {
			values := slices.Clone(e.inputs(p, trial, &p.grid.nodes)[e.Derivative(j, 0)])
			for i, b := range e.inputs(p, step, &p.grid.nodes)[e.Derivative(j, 0)] {
				square := values[i]*values[i] + b*b
				// The margin keeps rounding from choosing between the peaks of a symmetric function.
				if sum += square * p.grid.nodes.weights[i] * p.width() / 2; square > 1.001*real(peak*cmplx.Conj(peak)) {
					peak = complex(values[i], b)
				}
			}
		}
	}
	factor := cmplx.Conj(peak) / complex(cmplx.Abs(peak)*math.Sqrt(sum), 0)
	least := e.heightOf(c) * cmplx.Abs(factor)
	part := func(ofRe, ofIm float64) ([]*cheb.Fun, error) {
		e.combine(spare, trial, -1, trial)
		e.combine(spare, spare, ofRe, trial)
		e.combine(spare, spare, ofIm, step)
		e.measureAlike(spare, least)
		return e.measuredFunctions(e.Periodic)
	}
	if re, err = part(real(factor), -imag(factor)); err != nil || c.im == nil {
		return re, nil, err
	}
	im, err = part(imag(factor), real(factor))
	return re, im, err
}
