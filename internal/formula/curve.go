package formula

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/expr"
	"github.com/chebgo/chebgo/internal/fault"
	"github.com/chebgo/chebgo/internal/feature"
)

// finestGrid is the last on which cheb samples a piece.
const finestGrid = 1 << 16

// witnessPlaces are the places, between two neighbouring landmarks, where a result is checked. The
// middle is where a pulse peaks; the others see one that is odd, or that decays from one end.
var witnessPlaces = [...]float64{0.07, 0.43, 0.5, 0.93}

// Curve approximates a formula in one variable, with the inner points of its span as breakpoints.
//
// The witnesses lie between the expression's landmarks: its switches, and fences around its narrow
// features. If the result misses there, the landmarks become breakpoints under opts.Split. Without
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
	if err == nil && !f.missBetween(ctx, g, landmarks).isDoubtful(opts.Tol) {
		return g, nil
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
	return g, f.missBetween(ctx, g, landmarks).verdict(opts.Tol)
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

// missBetween checks g between neighbouring landmarks.
func (f *Formula) missBetween(ctx context.Context, g *cheb.Fun, landmarks []float64) miss {
	var witnesses [][]float64
	for i, hi := range landmarks[1:] {
		for _, t := range witnessPlaces {
			witnesses = append(witnesses, []float64{(1-t)*landmarks[i] + t*hi})
		}
	}
	// The samples would overstate the scale beside a pole.
	return f.worstMiss(ctx, func(p []float64) float64 { return g.At(p[0]) }, slices.Max(g.Spectrum()), witnesses)
}
