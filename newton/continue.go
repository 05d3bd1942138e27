package newton

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/chebgo/chebgo/internal/arc"
	"github.com/chebgo/chebgo/internal/vec"
)

// Point is a zero on a branch. The last entry of X is the parameter.
type Point struct {
	X []float64
	// Fold says that the parameter turns back here.
	Fold bool
}

// Continue follows a branch of zeros through folds. The last entry of x is the parameter, so p has
// one residual fewer than unknowns, and its Jacobian one row fewer than columns. The branch starts at
// the zero near p.Guess with that parameter, heads towards to, and ends when the parameter reaches
// from or to. With an error it returns the points so far.
func Continue(ctx context.Context, p Problem, from, to float64, opts *FollowOptions) ([]Point, error) {
	if err := p.check(2); err != nil {
		return nil, err
	}
	last := len(p.Guess) - 1
	if err := arc.CheckRange(p.Guess[last], from, to); err != nil {
		return nil, fmt.Errorf("newton: %w", err)
	}
	b := &branch{ctx: ctx, problem: p, metric: make(arc.Metric, last+1)}
	pin := make([]float64, last+1)
	pin[last] = 1 / (to - from)
	if err := b.solve(p.Guess, pin, pin[last]*p.Guess[last], nil); err != nil {
		return nil, err
	}
	for j, rate := range b.nextTangent {
		b.metric[j] = math.Abs(rate)
	}
	b.Keep(false)
	err := Follow(ctx, b, Station{Parameter: p.Guess[last], Slope: b.metric.Slope(b.tangent)}, from, to, opts)
	return b.points, err
}

// branch is the Curve of a Problem.
type branch struct {
	ctx                        context.Context
	problem                    Problem
	metric                     arc.Metric
	points                     []Point
	tangent, next, nextTangent []float64
}

// solve finds the zero in a plane, and the tangent there that points through the plane.
func (b *branch) solve(guess, weights []float64, value float64, opts *Options) error {
	p, last := b.problem, len(guess)-1
	bordered := Problem{Guess: guess, F: func(r, x []float64) {
		p.F(r[:last], x)
		r[last] = vec.Dot(weights, x) - value
	}}
	if p.Jacobian != nil {
		bordered.Jacobian = func(jac *mat.Dense, x []float64) {
			p.Jacobian(jac.Slice(0, last, 0, last+1).(*mat.Dense), x)
			jac.SetRow(last, weights)
		}
	}
	s := newSystem(bordered)
	if _, err := Run(b.ctx, s, opts); err != nil {
		return err
	}
	// An unknown that passes through zero here would get too short a step for the differences.
	for j, unit := range b.metric {
		s.scale[j] = max(s.scale[j], unit)
	}
	bordered.F(s.r, s.x)
	if err := s.factor(); err != nil {
		return err
	}
	b.next, b.nextTangent = s.x, make([]float64, last+1)
	b.nextTangent[last] = 1
	s.lu.Solve(b.nextTangent, b.nextTangent)
	return nil
}

func (b *branch) Step(length float64) (Station, error) {
	base := b.points[len(b.points)-1].X
	weights, value := b.metric.Plane(base, b.tangent, length)
	guess := slices.Clone(base)
	vec.Axpy(guess, length/vec.Dot(weights, b.tangent), b.tangent)
	if err := b.solve(guess, weights, value, &Options{MaxSteps: 12, MinDamping: 0.25}); err != nil {
		return Station{}, err
	}
	return Station{b.next[len(b.next)-1], b.metric.Slope(b.nextTangent), b.metric.Angle(b.tangent, b.nextTangent)}, nil
}

func (b *branch) Keep(fold bool) {
	b.points, b.tangent = append(b.points, Point{b.next, fold}), b.nextTangent
	for j, x := range b.next[:len(b.next)-1] {
		b.metric[j] = max(b.metric[j], math.Abs(x))
	}
}
