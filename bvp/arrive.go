package bvp

import (
	"errors"
	"math"
	"slices"

	"github.com/chebgo/chebgo/internal/fault"
	"github.com/chebgo/chebgo/internal/panel"
	"github.com/chebgo/chebgo/internal/vec"
)

// The limits of the attempts come from experiment on the problems of Cash and Mazzia. A first
// attempt that crawls is slower than continuation, but one from the user's own guess gets more time,
// since the guess says which solution is wanted.
const (
	briskSteps, briskDamping     = 30, 0.02
	guidedSteps, guidedDamping   = 60, 1e-3
	patientSteps, patientDamping = 300, 1e-8
	// wanderingPanels bounds the mesh while Newton's method may still be far from any solution.
	wanderingPanels = 400
	// attemptWork bounds each fallback, in panels of 32 unknowns eliminated: about half a second.
	attemptWork = 60_000
)

// arrive solves from the current start, and tries other routes if Newton's method fails from there.
// If all fail, the solver is left as the first attempt ended.
func (r *run) arrive() error {
	s := r.solver
	if s.Linear {
		return s.Solve(r.newton(0, 0))
	}
	start, opts := s.Save(), r.newton(briskSteps, briskDamping)
	if slices.Contains(r.guessed, true) {
		opts = r.newton(guidedSteps, guidedDamping)
	}
	s.Wander(wanderingPanels, attemptWork)
	first := s.Solve(opts)
	if r.settled(first) {
		return first
	}
	stuck := len(r.history) == 0 && (errors.Is(first, ErrSingular) || errors.Is(first, ErrNotFinite))
	ended, estimate := s.Save(), s.Estimate
	for _, route := range r.routes(stuck) {
		if s.Exhausted() {
			break
		}
		r.attempt++
		s.Restore(start)
		s.Wander(wanderingPanels, attemptWork)
		err := route()
		if r.leading.factor = 1; r.settled(err) {
			return err
		}
	}
	s.Restore(ended)
	s.Estimate = estimate
	if errors.Is(first, ErrNoConvergence) || errors.Is(first, panel.ErrLost) {
		return fault.New(ErrNoConvergence, "%w; continuation and other guesses failed too, so there may be no solution", first)
	}
	return first
}

// settled reports whether an attempt's outcome is final.
func (r *run) settled(err error) bool {
	return err == nil || r.ctx.Err() != nil || errors.Is(err, ErrIllConditioned) && r.solver.Estimate < 1e-6
}

// routes lists the fallbacks. stuck says that the problem could not be linearised at the start.
func (r *run) routes(stuck bool) []func() error {
	patient := func() error {
		r.solver.Wander(math.MaxInt, 4*attemptWork)
		return r.solver.Solve(r.newton(patientSteps, patientDamping))
	}
	var moved, movedAndEased []func() error
	for _, shape := range displacements {
		moved = append(moved, func() error {
			r.displace(shape)
			return r.solver.Solve(r.newton(guidedSteps, guidedDamping))
		})
		movedAndEased = append(movedAndEased, func() error {
			r.displace(shape)
			return r.easeIn()
		})
	}
	if stuck {
		return slices.Concat(moved, movedAndEased[:2])
	}
	return slices.Concat([]func() error{r.easeIn, patient}, moved)
}

const (
	// mildRatio is the factor between the leading coefficients tried in search of a mild problem.
	mildRatio, mildTries = 30, 9
	// The leading coefficient then falls by a ratio that adapts between these.
	firstRatio, leastRatio, greatestRatio = 4, 1.01, 100
	// stageSteps is the most steps that one stage may take.
	stageSteps, stageDamping = 14, 0.1
	// aimStrain is the contraction of a stage's first step to which the ratio is steered.
	aimStrain = 0.7
	maxStages = 300
)

// easeIn multiplies the highest derivatives by a large factor, which widens every layer, solves that
// milder problem, and follows its solution as the factor goes back to 1.
func (r *run) easeIn() error {
	s, start := r.solver, r.solver.Save()
	var err error
	for range mildTries {
		r.leading.factor *= mildRatio
		if err = r.approach(1); err == nil || r.mustStop(err) {
			break
		}
		s.Restore(start)
	}
	if err != nil {
		return err
	}
	ratio, mild := float64(firstRatio), r.leading.factor
	for range maxStages {
		reached, factor, before := s.Save(), r.leading.factor, len(r.history)
		r.leading.factor = max(1, factor/ratio)
		switch err = r.approach(r.leading.factor / mild); {
		case err == nil && r.leading.factor == 1:
			return s.Solve(r.newton(guidedSteps, guidedDamping))
		case err == nil:
			first := r.history[before]
			strain := first.Contraction
			if first.Damping < 1 {
				strain = 0.5 / first.Damping
			}
			ratio = min(math.Pow(ratio, min(max(math.Sqrt(aimStrain/strain), 0.7), 2)), greatestRatio)
		default:
			if ratio = math.Sqrt(min(ratio, factor)); ratio < leastRatio || r.mustStop(err) {
				return err
			}
			r.leading.factor = factor
			s.Restore(reached)
		}
	}
	return fault.New(ErrNoConvergence, "continuation did not converge in %d stages", maxStages)
}

// approach solves one stage roughly. A corner layer is only as tall as it is wide, so the accuracy
// follows the share of the first stage's width that is left.
func (r *run) approach(share float64) error {
	opts := r.newton(stageSteps, stageDamping)
	opts.Tol = 1e-3 * share
	return r.solver.Approach(opts)
}

func (r *run) mustStop(err error) bool {
	return r.ctx.Err() != nil || r.solver.Spent()
}

// leadingFactor is a Map that sees its highest derivatives multiplied by a factor.
type leadingFactor struct {
	panel.Map
	factor  float64
	highest []bool // for each input
	outputs int
}

func newLeadingFactor(m panel.Map, l *panel.Layout) *leadingFactor {
	f := &leadingFactor{Map: m, factor: 1, highest: make([]bool, l.X()+1), outputs: len(l.Orders)}
	for j, order := range l.Orders {
		f.highest[l.Derivative(j, order)] = order > 0
	}
	return f
}

func (f *leadingFactor) scale(in [][]float64, by float64) {
	for i, highest := range f.highest {
		if highest && by != 1 {
			vec.Scale(in[i], by, in[i])
		}
	}
}

func (f *leadingFactor) Values(out, in [][]float64) {
	f.scale(in, f.factor)
	f.Map.Values(out, in)
	f.scale(in, 1/f.factor)
}

func (f *leadingFactor) Partials(out, in [][]float64, typical []float64) {
	f.scale(in, f.factor)
	f.Map.Partials(out, in, typical)
	f.scale(in, 1/f.factor)
	for k, e := range f.Entries() {
		if row := out[f.outputs+k]; f.highest[e.In] && f.factor != 1 {
			vec.Scale(row, f.factor, row)
		}
	}
}
