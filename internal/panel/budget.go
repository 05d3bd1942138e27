package panel

import "math"

// budget bounds a solve by counting, so that failure comes within seconds and yet does not depend on
// a clock. Work is in units of one small panel eliminated, which takes some microseconds.
type budget struct {
	work, workLimit float64
	// attemptLimit and roughPanels bound the present attempt; see Wander.
	attemptLimit float64
	roughPanels  int
	// approaching says that even the final tolerance is a rough one.
	approaching bool
}

// workPerPanel is the work allowed for each panel that the mesh may have, in eliminations of it.
// leastWork serves where that is very few.
const workPerPanel, leastWork = 8, 2e5

func (s *Solver) openBudget() {
	s.workLimit = max(leastWork, workPerPanel*float64(s.MaxPanels)*s.eliminationWork())
	if s.Global {
		s.workLimit = math.Inf(1)
	}
	s.attemptLimit, s.roughPanels = math.Inf(1), math.MaxInt
}

// eliminationWork grows more slowly than the cube, as small eliminations run far below the peak rate.
func (s *Solver) eliminationWork() float64 {
	ratio := float64(s.size) / 32
	return ratio * ratio * math.Sqrt(ratio)
}

// chargeSweep accounts for a solve over the whole mesh with the factors at hand.
func (s *Solver) chargeSweep() { s.work += float64(len(s.panels)*s.size) / 100 }

// Wander bounds an attempt that may lead nowhere. While its corrections are large, the mesh may grow
// by only so many panels, and only so much more work may be done.
func (s *Solver) Wander(panels int, work float64) {
	s.roughPanels, s.attemptLimit = panels+min(4*len(s.panels), math.MaxInt-panels), s.work+work
}

// Spent reports whether the work that Wander allowed has been done.
func (s *Solver) Spent() bool { return s.work > s.attemptLimit || s.Exhausted() }

// Exhausted reports whether the work that the whole solve is allowed has been done.
func (s *Solver) Exhausted() bool { return s.work > s.workLimit }

// afford returns the error that forbids going on with a mesh of so many panels, if there is one.
func (s *Solver) afford(panels int) error {
	switch rough := s.meshTol > s.Tol || s.approaching; {
	case s.ctx.Err() != nil:
		return s.ctx.Err()
	case panels > s.MaxPanels:
		return s.unresolved("with the limit of %d panels", s.MaxPanels)
	case rough && (panels > s.roughPanels || s.Spent()):
		return failure(ErrLost, unknown, unknown, "Newton's method did not converge: it strayed to functions that need %d panels", panels)
	case s.Exhausted():
		return s.unresolved("within the work allowed for %d panels", s.MaxPanels)
	}
	return nil
}
