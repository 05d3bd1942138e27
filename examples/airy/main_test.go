package main

import (
	"testing"

	"github.com/chebgo/chebgo/examples/internal/exampletest"
)

func TestRun(t *testing.T) {
	// The value is from the closed form in Airy and Scorer functions.
	exampletest.Run(t, run, "airy.png").Shows("u(-3) =", -0.5180252867476187, 1e-10)
}
