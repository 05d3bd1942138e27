package cheb

import (
	"math"
	"slices"
	"sort"

	"github.com/chebgo/chebgo/internal/series"
)

// Inverse returns the function g with g(f(x)) = x. f must be bounded, continuous and strictly
// monotone, or else the error is ErrInvalid. Where the slope of f vanishes, g is graded into
// pieces, and is only as accurate as the errors in f allow.
func (f *Fun) Inverse() (*Fun, error) {
	if err := f.checkInvertible(); err != nil {
		return nil, err
	}
	f, err := f.Chebyshev().graded()
	if err != nil {
		return nil, err
	}
	shape := newOutline(f, math.Inf(1))
	first, last := shape.knots[0].Value, shape.knots[len(shape.knots)-1].Value
	image := interval{min(first, last), max(first, last)}
	var marks []mark
	blur := 0.0
	for i := range f.pieces {
		p := &f.pieces[i]
		marks = append(marks, mark{p.End(left), narrowUlps * p.zeroLevel()})
		blur = max(blur, min(p.noise, 4*eps*p.Size()))
	}
	cuts := mergeMarks(marks[1:], image)
	b, err := newBuilder(func(dst, ys []float64) {
		for i, y := range ys {
			dst[i] = shape.preimage(y, last > first)
		}
	}, image, &Options{Split: true, Breakpoints: cuts[1 : len(cuts)-1]})
	if err != nil {
		return nil, err
	}
	b.blur = blur
	return b.build()
}

func (f *Fun) checkInvertible() error {
	if err := check(f); err != nil {
		return err
	}
	if slices.ContainsFunc(f.pieces, func(p piece) bool { return !p.bounded() }) {
		return invalid("a function with a pole has no inverse on a finite interval")
	}
	extrema := alternate(f.path())
	if len(extrema) > 2 {
		return invalid("the function has no inverse: it is not monotone, but turns at %g", extrema[1].X)
	}
	size := f.size()
	for i := range f.pieces {
		p := &f.pieces[i]
		if i > 0 && math.Abs(p.at(p.a)-f.pieces[i-1].at(p.a)) > continuity*size+p.zeroLevel() {
			return invalid("the function has no inverse on an interval: it jumps at %g", p.a)
		}
		if !p.singular() && p.width() > continuity*f.domain().width() && (p.levelsOff(left) || p.levelsOff(right)) {
			return invalid("the function has no inverse: it is not strictly monotone, but constant on a stretch of [%g, %g]", p.a, p.b)
		}
	}
	return nil
}

// levelsOff reports whether the series is constant within its noise along a stretch at an end.
func (p piece) levelsOff(side series.Side) bool {
	p.Series = p.Plus(-1, series.Constant(p.End(side)))
	return p.negligible() || p.fades()
}

// preimage returns where a monotone function takes the value y.
func (o *outline) preimage(y float64, rising bool) float64 {
	i := sort.Search(len(o.knots), func(i int) bool { return (o.knots[i].Value > y) == rising })
	switch {
	case i == len(o.knots):
		return o.x(i - 1)
	case o.knots[i].role == firstKnot:
		return o.x(i)
	}
	k := &o.knots[i]
	t := o.atlases[k.piece].Solve(o.knots[i-1].Knot, k.Knot, y)
	return o.f.pieces[k.piece].x(t)
}
