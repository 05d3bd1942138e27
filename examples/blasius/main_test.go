package main

import (
	"testing"

	"github.com/chebgo/chebgo/examples/internal/exampletest"
)

func TestRun(t *testing.T) {
	out := exampletest.Run(t, run, "blasius.png", "blasius-newton.png")
	out.Shows("shear at the wall", 0.332057336215196, 1e-8) // both are published constants
	out.Shows("displacement thickness", 1.7207876575205, 1e-8)
}
