package lowrank

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/chebgo/chebgo/internal/fault"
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
