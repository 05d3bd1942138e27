package main

import (
	"math"
	"testing"

	"github.com/chebgo/chebgo/examples/internal/exampletest"
)

func TestRun(t *testing.T) {
	// The integral of exp(−rᵀAr) over space is √(π³/det A).
	mass := math.Pow(math.Pi, 1.5) * (1/math.Sqrt(0.5) + 2/math.Sqrt(8))
	exampletest.Run(t, run, "volume.png").Shows("mass", mass, 1e-8)
}
