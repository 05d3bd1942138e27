package main

import (
	"testing"

	"github.com/chebgo/chebgo/examples/internal/exampletest"
)

func TestRun(t *testing.T) {
	out := exampletest.Run(t, run, "layer.png")
	out.Shows("ε = 1e-02: error in the layer", 0, 1e-11)
	out.Shows("ε = 1e-10: error in the layer", 0, 1e-11)
}
