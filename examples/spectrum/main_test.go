package main

import (
	"testing"

	"github.com/chebgo/chebgo/examples/internal/exampletest"
)

func TestRun(t *testing.T) {
	// A turn on the attractor takes about as long as its shortest periodic orbit, 5.88.
	exampletest.Run(t, run, "spectrum.png").Shows("strongest frequency", 1/5.88, 0.004)
}
