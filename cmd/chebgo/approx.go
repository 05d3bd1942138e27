package main

import (
	"context"
	"math"
	"time"

	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/expr"
	"github.com/chebgo/chebgo/internal/fault"
)

// approxName is the function that the text of an approx problem defines.
const approxName = "f"

func approx(ctx context.Context, model *expr.Model, s *settings, meter *progress) (*result, error) {
	definition, err := model.Definition(approxName)
	if err != nil {
		return nil, err
	}
	if err := checkApprox(model, s); err != nil {
		return nil, err
	}
	started := time.Now()
	sampler, err := newSampler(ctx, model, definition, meter)
	if err != nil {
		return nil, err
	}
	res := &result{facts: facts{Kind: approximation}, axes: axesOf(model)}
	switch len(model.Axes) {
	case 1:
		err = approxCurve(res, sampler, model, s)
	}
	res.Seconds = time.Since(started).Seconds()
	if sampler.cancelled {
		return nil, ctx.Err()
	}
	if len(res.functions) == 0 {
		return nil, err
	}
	return res, err
}

func checkApprox(model *expr.Model, s *settings) error {
	if n := len(model.Axes); n != 1 {
		return fault.Invalid("approx takes one variable, declared as in x in [0, 1], and the text has %d", n)
	}
	return nil
}

func approxCurve(res *result, sampler *sampler, model *expr.Model, s *settings) error {
	span := model.Axes[0].Span
	last := len(span) - 1
	opts := &cheb.Options{Tol: s.tol, Breakpoints: span[1:last], Split: s.split, Periodic: model.Periodic}
	f, err := cheb.NewBatch(func(dst, xs []float64) { sampler.sample(dst, xs) }, span[0], span[last], opts)
	if f == nil {
		return err
	}
	res.addCurves([]string{approxName}, []*cheb.Fun{f})
	res.Breakpoints = f.Breakpoints()
	if err != nil {
		return err
	}
	least, leastAt := f.Min()
	greatest, greatestAt := f.Max()
	res.Integral = known(f.Integral())
	res.Min, res.MinAt = known(least), point{leastAt}
	res.Max, res.MaxAt = known(greatest), point{greatestAt}
	res.Roots = append([]float64{}, f.Roots()...) // not nil: no roots is an answer too
	return nil
}

// A sampler evaluates the definition for a constructor. Constructors take no context, so once its
// own has ended the sampler gives NaN, at which they stop.
type sampler struct {
	ctx       context.Context
	cancelled bool
	evaluator *expr.Evaluator
	meter     *progress
	samples   int
}

func newSampler(ctx context.Context, model *expr.Model, definition expr.Expr, meter *progress) (*sampler, error) {
	variables := make([]expr.Expr, len(model.Axes))
	for i, a := range model.Axes {
		variables[i] = expr.Variable(a.Name)
	}
	program, err := expr.Compile([]expr.Expr{definition}, variables)
	if err != nil {
		return nil, err
	}
	return &sampler{ctx: ctx, evaluator: program.NewEvaluator(), meter: meter}, nil
}

func (s *sampler) sample(dst []float64, coordinates ...[]float64) {
	if s.cancelled = s.ctx.Err() != nil; s.cancelled {
		for i := range dst {
			dst[i] = math.NaN()
		}
		return
	}
	s.evaluator.Grid([][]float64{dst}, coordinates)
	if s.samples += len(dst); s.meter != nil {
		s.meter.show("%d samples", s.samples)
	}
}
