package main

import (
	"math"
	"testing"

	"github.com/chebgo/chebgo/examples/internal/exampletest"
)

func TestRun(t *testing.T) {
	// In the plane, the area inside x² − xy + 2y² = s is πs/√1.75.
	integral := math.Pi / math.Sqrt(1.75) * math.Sqrt(math.Pi/sharpness) * (1 + math.Erf(math.Sqrt(sharpness)/2)) / 2
	exampletest.Run(t, run, "surface.png").Shows("the integral", integral, 1e-12)
}
