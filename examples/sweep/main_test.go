package main

import (
	"math"
	"testing"

	"github.com/chebgo/chebgo/examples/internal/exampletest"
)

func TestRun(t *testing.T) {
	out := exampletest.Run(t, run, "sweep.png")
	out.Shows("μ = 0.0: period", 2*math.Pi, 2e-7)
	out.Shows("μ = 1.0: period", 6.6632868593, 2e-7) // the known periods of the limit cycle
	out.Shows("μ = 10.0: period", 19.07837, 1e-5)
}
