// Ball drops a ball that loses a fifth of its speed at each bounce. An event finds the moment of
// impact, and its handler turns the ball round, until the bounces become too small to matter.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/chebgo/chebgo/chebplot"
	"github.com/chebgo/chebgo/ivp"
)

const (
	gravity     = 9.81
	restitution = 0.8
	restSpeed   = 0.5
)

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	sol, err := ivp.Solve(context.Background(), ivp.Problem{
		F:    func(dy []float64, _ float64, y []float64) { dy[0], dy[1] = y[1], -gravity },
		Span: []float64{0, 60},
		Y0:   []float64{10, 0},
		Events: []ivp.Event{{
			G:         func(_ float64, y []float64) float64 { return y[0] },
			Direction: ivp.Falling,
			Handle: func(_ float64, y []float64) (stop bool) {
				y[0], y[1] = 0, -restitution*y[1]
				return y[1] < restSpeed
			},
		}},
	}, nil)
	if err != nil {
		return err
	}
	fmt.Printf("first impact at t = %.12f\n", sol.Events[0].T)
	fmt.Printf("at rest after %d bounces, when t = %.12f\n", len(sol.Events), sol.End)

	opts := &chebplot.Options{Title: "A bouncing ball", XLabel: "t", Names: []string{"height", "velocity"}}
	return chebplot.Functions("ball.png", sol.Y, opts)
}
