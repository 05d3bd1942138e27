package bvp

import (
	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/internal/panel"
	"github.com/chebgo/chebgo/newton"
)

// Solution is the result of a solve, or the best that it had when it comes with an error.
type Solution struct {
	// U holds the unknown functions, and Names their names.
	U     []*cheb.Fun
	Names []string
	// Constants holds the unknown constants, and ConstantNames their names.
	Constants     []float64
	ConstantNames []string
	// ErrorEstimate estimates the greatest error of any unknown, relative to that unknown's size. It
	// includes the conditioning. It is +Inf if the solve failed before it could be made.
	ErrorEstimate float64
	// History lists the steps of Newton's method, those of abandoned attempts too. A linear problem
	// takes one step, and one more for each time that the check off the grid refines the mesh.
	History []Iteration
	Stats   Stats

	// mesh is kept for a warm start, as U may have been united into one piece.
	mesh []float64
}

// Iteration describes one step of Newton's method.
type Iteration struct {
	newton.Iteration
	// Panels is the size of the mesh at this step.
	Panels int
	// Attempt is 0 for Newton's method from the guess, and counts up through the fallbacks.
	Attempt int
}

// Stats count the work of a solve.
type Stats struct {
	// Panels is the size of the final mesh.
	Panels int
	// Iterations counts the steps of Newton's method.
	Iterations int
	// Factorizations counts the panels that were eliminated.
	Factorizations int
	// Evaluations counts the points at which the equations were sampled, without those that
	// differences add.
	Evaluations int
}

func statsOf(s *panel.Solver, iterations int) Stats {
	return Stats{Panels: s.Panels(), Iterations: iterations, Factorizations: s.Factorizations, Evaluations: s.Evaluations}
}

// solution turns the solver's current state into a Solution.
func (r *run) solution() (*Solution, error) {
	s, p := r.solver, r.problem
	sol := &Solution{
		Names: namesOr(p.Names, "u", len(p.Orders)), ConstantNames: namesOr(p.ConstantNames, "c", len(p.Constants)),
		Constants: s.Constants()[:len(p.Constants)], ErrorEstimate: s.Estimate,
		History: r.history, Stats: statsOf(s, len(r.history)), mesh: s.Mesh(),
	}
	var err error
	sol.U, err = s.Functions()
	return sol, err
}
