package formula

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/expr"
	"github.com/chebgo/chebgo/internal/fault"
	"github.com/chebgo/chebgo/internal/feature"
)

const (
	// finestGrid is the last on which cheb samples a piece.
	finestGrid = 1 << 16
	// An error of tol^doubtful, the highest plateau that chopping accepts, is worth a second try.
	// One of tol^wrong is beyond what rounding explains.
	doubtful, wrong = 2.0 / 3, 1.0 / 2
)

// witnessPlaces are the places, between two neighbouring landmarks, where a result is checked. The
// middle is where a pulse peaks; the others see one that is odd, or that decays from one end.
var witnessPlaces = [...]float64{0.07, 0.43, 0.5, 0.93}

// Curve approximates a formula in one variable, with the inner points of its span as breakpoints.
//
// A constructor that sees only samples takes 1 + exp(-1e8·(x - 0.3)²) for 1. So the result is
// checked between the landmarks that the expression reveals: its switches, and fences around its
// narrow features. If it fails there, the landmarks become breakpoints under opts.Split. Without
// Split the breakpoints must stay as given, so the finest grid has to do.
func (f *Formula) Curve(ctx context.Context, opts cheb.Options) (*cheb.Fun, error) {
	g, err := f.checkedCurve(ctx, opts)
	return unlessEnded(ctx, g, err)
}

func (f *Formula) checkedCurve(ctx context.Context, opts cheb.Options) (*cheb.Fun, error) {
	given := f.spans[0]
	g, err := f.curveOn(ctx, given, opts)
	if err != nil && !(opts.Split && errors.Is(err, fault.ErrUnresolved)) {
		return g, err
	}
	landmarks, findErr := f.landmarks()
	if findErr != nil || len(landmarks) == len(given) {
		return g, cmp.Or(err, findErr)
	}
	tol := max(opts.Tol, 0x1p-52)
	if err == nil {
		if _, miss := f.worstMiss(ctx, g, landmarks); miss <= math.Pow(tol, doubtful) {
			return g, nil
		}
	}

	if opts.Split && !opts.Periodic {
		g, err = f.curveOn(ctx, landmarks, opts)
	} else {
		opts.MinLen = finestGrid
		g, err = f.curveOn(ctx, given, opts)
	}
	if err != nil {
		return g, err
	}
	if x, miss := f.worstMiss(ctx, g, landmarks); !(miss <= math.Pow(tol, wrong)) {
		return g, fault.New(fault.ErrUnresolved, "not resolved: the function has a feature near %v = %.9g that falls between the points of the finest grid", f.variables[0], x)
	}
	return g, nil
}

func (f *Formula) curveOn(ctx context.Context, span []float64, opts cheb.Options) (*cheb.Fun, error) {
	last := len(span) - 1
	opts.Breakpoints = span[1:last]
	return cheb.NewBatch(func(dst, xs []float64) { f.sample(ctx, dst, xs) }, span[0], span[last], &opts)
}

// landmarks returns the span with the switches and the fences added.
func (f *Formula) landmarks() ([]float64, error) {
	finder, err := feature.NewFinder(f.variables[0], []expr.Expr{f.definition})
	if err != nil {
		return nil, err
	}
	switches, err := finder.Breakpoints(f.spans[0])
	if err != nil {
		return nil, err
	}
	landmarks := slices.Concat(switches, finder.Fences(switches))
	slices.Sort(landmarks)
	return slices.Compact(landmarks), nil
}

// worstMiss returns the witness at which g is furthest from the formula, and that error relative to
// the function's scale. It allows for the change in the formula when the witness is rounded.
func (f *Formula) worstMiss(ctx context.Context, g *cheb.Fun, landmarks []float64) (x, miss float64) {
	var witnesses, beside []float64
	for i, hi := range landmarks[1:] {
		for _, t := range witnessPlaces {
			witness := (1-t)*landmarks[i] + t*hi
			witnesses, beside = append(witnesses, witness), append(beside, math.Nextafter(witness, hi))
		}
	}
	got, want, nearby := make([]float64, len(witnesses)), make([]float64, len(witnesses)), make([]float64, len(witnesses))
	g.AtAll(got, witnesses)
	f.sample(ctx, want, witnesses)
	f.sample(ctx, nearby, beside)

	const roundings = 16
	scale := slices.Max(g.Spectrum())
	for i, witness := range witnesses {
		excess := math.Abs(got[i]-want[i]) - roundings*math.Abs(nearby[i]-want[i])
		// A NaN, as at the removable singularity in the middle of a pulse, testifies to nothing.
		if relative := excess / max(scale, math.Abs(want[i])); relative > miss {
			x, miss = witness, relative
		}
	}
	return x, miss
}
