package lowrank

import (
	"cmp"
	"math"
	"slices"

	"github.com/chebgo/chebgo/internal/series"
)

// productExtrema finds the extrema of a function of rank 1, which are products of its factors'.
func (f *Tucker) productExtrema() [2]Extremum {
	extrema := [2]Extremum{{Value: f.core.data[0]}, {Value: f.core.data[0]}}
	for axis, ax := range f.axes {
		var candidates []Extremum
		for _, own := range ax.extrema(f.factors[axis].Row(0)) {
			for _, e := range extrema {
				e.Value *= own.Value
				e.Place[axis] = own.Place[0]
				candidates = append(candidates, e)
			}
		}
		byValue := func(d, e Extremum) int { return cmp.Compare(d.Value, e.Value) }
		extrema = [2]Extremum{lowSide: slices.MinFunc(candidates, byValue), highSide: slices.MaxFunc(candidates, byValue)}
	}
	return extrema
}

// extrema returns the minimum and the maximum of one series.
func (ax Axis) extrema(coeffs []float64) (extrema [2]Extremum) {
	extrema[lowSide].Value, extrema[highSide].Value = math.Inf(1), math.Inf(-1)
	atlas := series.NewAtlas(ax.series(coeffs))
	atlas.Knots(math.Inf(1), func(k series.Knot) {
		for side, sign := range signs {
			if sign*k.Value > sign*extrema[side].Value {
				extrema[side] = Extremum{k.Value, Point{ax.FromUnit(atlas.T(k))}}
			}
		}
	})
	return extrema
}
