package formula

import (
	"context"
	"math"
	"slices"

	"github.com/chebgo/chebgo/cheb2"
	"github.com/chebgo/chebgo/cheb3"
	"github.com/chebgo/chebgo/expr"
)

// The first grids that are tried after one has missed a bump, up to the constructors' limits.
var (
	surfaceProbes = []int{201, 801, 2049}
	volumeProbes  = []int{71, 161}
)

const (
	// stencilSide is the number of points along each side of a search's grid.
	stencilSide = 5
	// maxZooms lets a search shrink to leastStep, and wander further than that.
	maxZooms = 100
	// leastStep is the share of the box within which an argument must level off, or be taken to vanish.
	leastStep = 0x1p-40
	// nearPeak is the size of an argument at which exp, tanh and their kin are well inside their feature.
	nearPeak = 0.5
)

// Surface approximates a formula in two variables.
func (f *Formula) Surface(ctx context.Context, opts cheb2.Options) (*cheb2.Fun, error) {
	x, y := f.spans[0], f.spans[1]
	var g *cheb2.Fun
	at := func(p []float64) float64 { return g.At(p[0], p[1]) }
	err := f.buildChecked(ctx, opts.Tol, opts.Probes, surfaceProbes, at, func(probes int) (err error) {
		opts.Probes = probes
		g, err = cheb2.NewBatch(func(dst, xs, ys []float64) { f.sample(ctx, dst, xs, ys) }, x[0], x[1], y[0], y[1], &opts)
		return err
	})
	return unlessEnded(ctx, g, err)
}

// Volume approximates a formula in three variables.
func (f *Formula) Volume(ctx context.Context, opts cheb3.Options) (*cheb3.Fun, error) {
	x, y, z := f.spans[0], f.spans[1], f.spans[2]
	var g *cheb3.Fun
	at := func(p []float64) float64 { return g.At(p[0], p[1], p[2]) }
	err := f.buildChecked(ctx, opts.Tol, opts.Probes, volumeProbes, at, func(probes int) (err error) {
		opts.Probes = probes
		g, err = cheb3.NewBatch(func(dst, xs, ys, zs []float64) { f.sample(ctx, dst, xs, ys, zs) }, x[0], x[1], y[0], y[1], z[0], z[1], &opts)
		return err
	})
	return unlessEnded(ctx, g, err)
}

// buildChecked calls build with more and more probes, until its result, which at evaluates, agrees with
// the formula at the witnesses.
func (f *Formula) buildChecked(ctx context.Context, tol float64, probes int, more []int, at approximation, build func(probes int) error) error {
	witnesses, err := f.boxWitnesses()
	if err != nil {
		return err
	}
	for {
		if err := build(probes); err != nil {
			return err
		}
		worst := f.worstMiss(ctx, at, f.scale, witnesses)
		next, _ := slices.BinarySearch(more, probes+1)
		if !worst.isDoubtful(tol) || next == len(more) {
			return worst.verdict(tol)
		}
		probes = more[next]
	}
}

// boxWitnesses returns points that close in on the places where the formula may have a narrow
// feature: where the argument of a transition or a switch is least in magnitude.
func (f *Formula) boxWitnesses() (witnesses [][]float64, err error) {
	arguments := expr.Transitions(f.definition)
	transitions := len(arguments)
	for _, s := range expr.Switches(f.definition) {
		arguments = append(arguments, expr.Transition{Arg: s.Arg, Relative: true})
	}
	for i, argument := range arguments {
		program, err := expr.Compile([]expr.Expr{argument.Arg}, f.variables)
		if err != nil {
			return nil, err
		}
		// Where a divisor vanishes, as in (1 - cos r)/r², it is the formula that rounding makes wrong.
		if path, vanishes := f.zoom(program.NewEvaluator(), argument.Relative); !vanishes || i >= transitions {
			witnesses = append(witnesses, path...)
		}
	}
	return witnesses, nil
}

// zoom searches for the least magnitude of an argument on small grids, each centred on the best
// point of the one before, and returns those points. The grid halves unless that point is at its edge.
// The argument vanishes if it never levels off.
func (f *Formula) zoom(argument *expr.Evaluator, relative bool) (path [][]float64, vanishes bool) {
	centre := make([]float64, len(f.spans))
	count := 1
	for d, span := range f.spans {
		centre[d], count = span[0]/2+span[1]/2, count*stencilSide
	}
	values, coordinates := make([]float64, count), make([][]float64, len(centre))
	for d := range coordinates {
		coordinates[d] = make([]float64, count)
	}
	step, record := 1.0/(stencilSide-1), math.Inf(1) // the step is a share of each side of the box
	for range maxZooms {
		f.fillStencil(coordinates, centre, step)
		argument.Grid([][]float64{values}, coordinates)
		best, least, greatest := count/2, math.Inf(1), 0.0
		for k, v := range values {
			if greatest = max(greatest, math.Abs(v)); math.Abs(v) < least {
				best, least = k, math.Abs(v)
			}
		}
		atEdge := false
		for d, k := 0, best; d < len(centre); d, k = d+1, k/stencilSide {
			centre[d] = coordinates[d][best]
			atEdge = atEdge || k%stencilSide == 0 || k%stencilSide == stencilSide-1
		}
		path = append(path, slices.Clone(centre))
		if relative && greatest <= 2*least || !relative && (least < nearPeak || greatest-least < nearPeak) {
			return path, false
		}
		if step < leastStep {
			break
		}
		if !atEdge || least >= record {
			step /= 2
		}
		record = least
	}
	return path, true
}

// fillStencil sets the coordinates of a grid around centre, pushed back into the box.
func (f *Formula) fillStencil(coordinates [][]float64, centre []float64, step float64) {
	stride := 1
	for d, span := range f.spans {
		for k := range coordinates[d] {
			offset := float64(k/stride%stencilSide - stencilSide/2)
			coordinates[d][k] = min(max(centre[d]+offset*step*(span[1]-span[0]), span[0]), span[1])
		}
		stride *= stencilSide
	}
}
