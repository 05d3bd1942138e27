package main

import (
	"fmt"
	"math"
	"testing"

	"github.com/chebgo/chebgo/examples/internal/exampletest"
)

func TestRun(t *testing.T) {
	out := exampletest.Run(t, run, "quantum.png")
	for n := range 7 {
		level := float64(n) + 0.5
		out.Shows(fmt.Sprintf("E%d =", n), 2*math.Sqrt(depth)*level-level*level, 1e-8)
	}
}
