// Package formula approximates a function that is given as an expression in one to three variables.
// It adds two things to the constructors: they stop when a context ends, and in one variable the
// expression's form is used to catch features that sampling passes over.
package formula

import (
	"context"
	"math"

	"github.com/chebgo/chebgo/cheb2"
	"github.com/chebgo/chebgo/cheb3"
	"github.com/chebgo/chebgo/expr"
	"github.com/chebgo/chebgo/internal/fault"
)

// A Formula is a compiled expression on a box. It serves one goroutine.
type Formula struct {
	// Progress, if not nil, is called with the number of samples taken so far.
	Progress func(samples int)

	definition expr.Expr
	variables  []expr.Expr
	spans      [][]float64
	evaluator  *expr.Evaluator
	samples    int
}

// New compiles a definition in the variables of the axes. The number of axes decides which of
// Curve, Surface and Volume may be called.
func New(definition expr.Expr, axes []expr.Axis) (*Formula, error) {
	if len(axes) < 1 || len(axes) > 3 {
		return nil, fault.Invalid("a function has one, two or three variables, each declared as in x in [0, 1], and this has %d", len(axes))
	}
	f := &Formula{definition: definition}
	for _, axis := range axes {
		if len(axis.Span) > 2 && len(axes) > 1 {
			return nil, fault.Invalid("the interval of %s has breakpoints, which need a function of one variable", axis.Name)
		}
		f.variables, f.spans = append(f.variables, expr.Variable(axis.Name)), append(f.spans, axis.Span)
	}
	program, err := expr.Compile([]expr.Expr{definition}, f.variables)
	if err != nil {
		return nil, err
	}
	f.evaluator = program.NewEvaluator()
	return f, nil
}

// Surface approximates a formula in two variables.
func (f *Formula) Surface(ctx context.Context, opts *cheb2.Options) (*cheb2.Fun, error) {
	x, y := f.spans[0], f.spans[1]
	g, err := cheb2.NewBatch(func(dst, xs, ys []float64) { f.sample(ctx, dst, xs, ys) }, x[0], x[1], y[0], y[1], opts)
	return unlessEnded(ctx, g, err)
}

// Volume approximates a formula in three variables.
func (f *Formula) Volume(ctx context.Context, opts *cheb3.Options) (*cheb3.Fun, error) {
	x, y, z := f.spans[0], f.spans[1], f.spans[2]
	g, err := cheb3.NewBatch(func(dst, xs, ys, zs []float64) { f.sample(ctx, dst, xs, ys, zs) }, x[0], x[1], y[0], y[1], z[0], z[1], opts)
	return unlessEnded(ctx, g, err)
}

// sample evaluates the formula. Once ctx has ended it gives NaN, at which a constructor stops.
func (f *Formula) sample(ctx context.Context, dst []float64, coordinates ...[]float64) {
	if ctx.Err() != nil {
		for i := range dst {
			dst[i] = math.NaN()
		}
		return
	}
	f.evaluator.Grid([][]float64{dst}, coordinates)
	if f.samples += len(dst); f.Progress != nil {
		f.Progress(f.samples)
	}
}

// unlessEnded discards what a constructor made of the NaNs that stopped it.
func unlessEnded[T any](ctx context.Context, result *T, err error) (*T, error) {
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return result, err
}
