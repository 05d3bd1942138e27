package main

import (
	"math"
	"testing"

	"github.com/chebgo/chebgo/examples/internal/exampletest"
)

func TestRun(t *testing.T) {
	const bounces = 15
	fall := math.Sqrt(2 * 10 / gravity)
	flights := 2 * fall * (restitution - math.Pow(restitution, bounces)) / (1 - restitution)
	out := exampletest.Run(t, run, "ball.png")
	out.Shows("first impact at t =", fall, 1e-11)
	out.Shows("at rest after", bounces, 0)
	out.Shows("when t =", fall+flights, 1e-10)
}
