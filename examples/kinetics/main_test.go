package main

import (
	"testing"

	"github.com/chebgo/chebgo/examples/internal/exampletest"
)

func TestRun(t *testing.T) {
	out := exampletest.Run(t, run, "kinetics.png")
	out.Shows("A(40) =", 0.715827068719405, 1e-9) // both from a solution in quadruple precision
	out.Shows("at the end, A =", 2.083340149701e-8, 1e-15)
}
