package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/chebgo/chebgo/ivp"
)

// A marcher is a peer for initial-value problems, and the variants of its method.
type marcher struct {
	name    string
	methods []string // as in peers/marchers.c
}

var (
	cvodeAdams = marcher{"CVODE Adams", []string{"adams-fixed-point", "adams-newton"}}
	msadams    = marcher{"GSL msadams", []string{"msadams"}}
	rk8pd      = marcher{"GSL rk8pd", []string{"rk8pd"}}
	cvodeBDF   = marcher{"CVODE BDF", []string{"bdf-newton"}}
	msbdf      = marcher{"GSL msbdf", []string{"msbdf"}}
	bsimp      = marcher{"GSL bsimp", []string{"bsimp"}}

	marchingLadder = ladder{4, 15.5, 0.25}
	marchingText   = ratio{label: "text / closure", over: []string{textName}, under: closureName, most: 2}
)

func nonstiffGroup() group {
	return group{
		name: "nonstiff", title: "non-stiff problems", plotted: true,
		problems: marchingProblems(orbits, 1e-9, cvodeAdams, msadams, rk8pd),
		ratios: []ratio{
			{label: "faster Adams peer / closure", over: []string{cvodeAdams.name, msadams.name}, under: closureName, least: 3},
			{label: "rk8pd / closure", over: []string{rk8pd.name}, under: closureName},
			marchingText,
		},
	}
}

func stiffGroup() group {
	return group{
		name: "stiff", title: "stiff problems", plotted: true,
		problems: marchingProblems(stiffFlows, 1e-10, cvodeBDF, msbdf, bsimp),
		ratios: []ratio{
			{label: "fastest peer / closure", over: []string{cvodeBDF.name, msbdf.name, bsimp.name}, under: closureName, least: 2},
			marchingText,
		},
	}
}

func marchingProblems(flows []flow, goal float64, peers ...marcher) []problem {
	var problems []problem
	for _, f := range flows {
		problems = append(problems, problem{f.name, func(l *lab) (contest, error) {
			truth, err := l.truth(f.request())
			if err != nil {
				return contest{}, err
			}
			c := contest{goal: goal, errorOf: relativeError(truth, len(f.y0))}
			for _, m := range peers {
				c.entrants = append(c.entrants, m.entrant(l, f, largest(truth, len(f.y0))))
			}
			text, err := ivp.Parse(f.statement())
			c.entrants = append(c.entrants, f.ours(closureName, f.closure()), f.ours(textName, text))
			return c, err
		}})
	}
	return problems
}

func (f flow) request() request { return request{problem: f.name, data: f.y0, points: f.times} }

func (f flow) closure() ivp.Problem {
	stated := ivp.Problem{F: f.rates, Jacobian: f.jacobian, Span: []float64{0, f.times[len(f.times)-1]}, Y0: f.y0}
	for i := range f.y0 {
		stated.Names = append(stated.Names, fmt.Sprint("y", i))
	}
	return stated
}

// ours has no setting but the relative tolerance, and is not told whether the problem is stiff.
func (f flow) ours(name string, stated ivp.Problem) entrant {
	return entrant{name: name, ladder: marchingLadder, settings: []setting{{run: func(tol float64, b budget) (run, error) {
		var sol *ivp.Solution
		solve := func(ctx context.Context) (err error) {
			sol, err = ivp.Solve(ctx, stated, &ivp.Options{RelTol: tol})
			return err
		}
		return timeOurs(b, solve, func() []float64 { return f.sample(sol) }), nil
	}}}}
}

// sample lists the states at each time. Text orders its unknowns by first appearance.
func (f flow) sample(sol *ivp.Solution) []float64 {
	var values []float64
	for _, t := range f.times {
		for i := range f.y0 {
			values = append(values, sol.Y[slices.Index(sol.Names, fmt.Sprint("y", i))].At(t))
		}
	}
	return values
}

// entrant tells the peer each state's true size, for its absolute tolerances.
func (m marcher) entrant(l *lab, f flow, sizes []float64) entrant {
	e := entrant{name: m.name, peer: true, ladder: marchingLadder}
	for _, method := range m.methods {
		for _, share := range []float64{1e-2, 1, 1e-1, 1e-4, 1e-6} {
			name := fmt.Sprintf("%s; absolute tolerance × %s", method, shortNumber(share))
			e.settings = append(e.settings, setting{name, func(tol float64, b budget) (run, error) {
				r := f.request()
				r.method, r.options = method, []float64{tol}
				for _, size := range sizes {
					r.options = append(r.options, tol*share*size)
				}
				return l.ask(marchersProgram, r, b)
			}})
		}
	}
	return e
}
