package main

import (
	"testing"

	"github.com/chebgo/chebgo/examples/internal/exampletest"
)

func TestRun(t *testing.T) {
	*format = "svg" // which is the quickest to draw
	out := exampletest.Run(t, run, "figure01.svg", "figure13.svg")
	out.Shows("f has length", 166, 6) // the paper's, to within the rounding of another transform
	out.Shows("the maximum", 0.10867157324127973, 1e-14)
	out.Shows("its length is", 51, 0)
}
