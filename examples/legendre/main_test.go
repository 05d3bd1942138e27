package main

import (
	"math"
	"testing"

	"github.com/chebgo/chebgo/examples/internal/exampletest"
)

func TestRun(t *testing.T) {
	out := exampletest.Run(t, run, "legendre.png")
	out.Shows("|x| ≈", 15.0/128, 1e-7)
	out.Shows("at the distance", math.Sqrt(1.0/384), 1e-12)
	out.Shows("last root at", math.Sqrt(5+2*math.Sqrt(10.0/7))/3, 1e-12)
}
