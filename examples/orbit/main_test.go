package main

import (
	"testing"

	"github.com/chebgo/chebgo/examples/internal/exampletest"
)

func TestRun(t *testing.T) {
	exampletest.Run(t, run, "orbit.png").Shows("closes to within", 0, 1e-8)
}
