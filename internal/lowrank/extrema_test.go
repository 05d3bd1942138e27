package lowrank

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/chebgo/chebgo/internal/fault"
	"github.com/chebgo/chebgo/internal/trial"
)

func TestASearchThatMeetsItsLimitSaysSo(t *testing.T) {
	wave := func(x float64) float64 { return math.Cos(100*math.Pi*x) - (x-0.5)*(x-0.5) }
	f, err := New(batchOf(func(x Point) float64 { return wave(x[0]) + wave(-x[1]) }), []Axis{{A: -1, B: 1}, {A: -1, B: 1}}, Config{})
	require.NoError(t, err)
	extrema, err := f.findExtrema(1)
	assert.ErrorIs(t, err, fault.ErrUnresolved)
	assert.InDelta(t, 2, extrema[highSide].Value, 0.1, "it returns the best found")
	_, hi, err := f.Range()
	assert.NoError(t, err)
	assert.InDelta(t, 2, hi, 1e-12)
}

// Each trial takes waves whose crests, curved ridges or separate peaks, all have the height 1, and
// lowers them very slightly except at one point.
func TestPropertyPlantedMaximum(t *testing.T) {
	trial.Run(t, 12, 0, func(rng *rand.Rand) (trial.Verdict, string) {
		dims := 2 + rng.IntN(4)/3
		top, slopes := randomPoint(rng, dims, 1), randomPoint(rng, dims, 1)
		k, bend, sag := logUniform(rng, 2, [...]float64{2: 40, 3: 7}[dims]), rng.Float64(), logUniform(rng, 1e-11, 1e-1)
		across := float64(rng.IntN(2)) * k * rng.Float64()
		ripple := float64(rng.IntN(2)) * 20 * rng.Float64()
		if rng.IntN(3) == 0 { // ridges that nearly follow the grid
			slopes[rng.IntN(dims)] *= 0.01
			bend *= 0.01
		}
		phase := func(x Point) float64 { return k * (dot(slopes, x) + bend*x[0]*(x[1]+x[2])) }
		axes := []Axis{{A: -1, B: 1}, {A: -1, B: 1}, {A: -1, B: 1}}[:dims]
		f, err := New(batchOf(func(x Point) float64 {
			d := Point{x[0] - top[0], x[1] - top[1], x[2] - top[2]}
			return math.Cos(phase(x)-phase(top))*math.Cos(across*d[1]) - sag*(dot(d, d)+2-math.Cos(ripple*d[0])-math.Cos(ripple*d[1]))
		}), axes, Config{})
		what := fmt.Sprintf("%d variables, k=%.3g, across=%.3g, sag=%.1e, ripple=%.3g", dims, k, across, sag, ripple)
		if err != nil {
			return trial.Refused, fmt.Sprint(what, err)
		}
		if miss := f.Max().Value - 1; !(math.Abs(miss) <= 1e-12) {
			return trial.Wrong, fmt.Sprintf("%s: the maximum is off by %.1e", what, miss)
		}
		return trial.Right, ""
	})
}

// Where a wave's length is a whole number of cells, every node may miss its crests by half a cell, along
// each axis at once. The waves shape the function, or are ripples on a level.
func TestPropertyCrestsBetweenNodes(t *testing.T) {
	trial.Run(t, 60, 0, func(rng *rand.Rand) (trial.Verdict, string) {
		dims, height := 2+rng.IntN(2), min(1, logUniform(rng, 1e-11, 1e8))
		sag := height * logUniform(rng, 1e-9, 0.1)
		var top, waves Point
		axes := make([]Axis, dims)
		for axis := range axes {
			waves[axis] = []float64{0, 1, 3, 4, 4, 5, 7, 8, 10, 16}[rng.IntN(10)]
			top[axis] = float64(2*rng.IntN(16)-15) / (4 * max(waves[axis], 4))
			axes[axis] = Axis{A: -1, B: 1, Periodic: rng.IntN(4) > 0}
		}
		f, err := New(batchOf(func(x Point) float64 {
			product, lowered := 1.0, 0.0
			for axis := range axes {
				angle := math.Pi * (x[axis] - top[axis])
				product, lowered = product*math.Cos(waves[axis]*angle), lowered+sag*(1-math.Cos(angle))
			}
			return 1 + height*(product-1) - lowered
		}), axes, Config{})
		what := fmt.Sprintf("%v waves on %v, top at %v, height=%.1e, sag=%.1e", waves, axes, top, height, sag)
		if err != nil {
			return trial.Refused, fmt.Sprint(what, err)
		}
		if miss := f.Max().Value - 1; !(math.Abs(miss) <= 1e-12) {
			return trial.Wrong, fmt.Sprintf("%s: the maximum is off by %.1e", what, miss)
		}
		return trial.Right, ""
	})
}
