package main

import (
	"testing"

	"github.com/chebgo/chebgo/examples/internal/exampletest"
)

func TestRun(t *testing.T) {
	out := exampletest.Run(t, run, "lorenz.png")
	out.Shows("x(5) =", 4.794421551426176, 1e-7) // from a solution in quadruple precision
}
