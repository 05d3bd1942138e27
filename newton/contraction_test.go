package newton

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestContractionStopsWhenTheErrorLeftIsWithinTolerance(t *testing.T) {
	for _, c := range []struct {
		name        string
		first, rate float64
		want        Outlook
		after       int
	}{
		{"exact at once", 0, 0.5, Converged, 1},
		{"quick", 5e5, 0.1, Converged, 6},
		{"too slow", 1e9, 0.5, Diverging, 5},
		{"growing", 10, 3, Diverging, 5},
		{"NaN", math.NaN(), 0.1, Diverging, 1},
		{"infinite", math.Inf(1), 0.1, Diverging, 1},
	} {
		var judge Contraction
		got, number := Converging, 0
		for size := c.first; got == Converging; size *= c.rate {
			number++
			got = judge.Judge(size, number, 12)
		}
		assert.Equal(t, c.want, got, c.name)
		assert.Equal(t, c.after, number, c.name)
	}
}

func TestContractionTrustsAKnownRate(t *testing.T) {
	assert.Equal(t, Converged, (&Contraction{Rate: 0.1}).Judge(5, 1, 4))
	assert.Equal(t, Converging, new(Contraction).Judge(5, 1, 4))
}
