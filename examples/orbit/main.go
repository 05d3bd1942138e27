// Orbit follows Arenstorf's periodic orbit of a satellite between the Earth and the Moon, with the
// equations as a Go function. The close passes by the Moon make it a classic test of step control.
package main

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/plot/vg"

	"github.com/chebgo/chebgo/chebplot"
	"github.com/chebgo/chebgo/ivp"
)

const (
	moon   = 0.012277471 // its share of the total mass
	earth  = 1 - moon
	period = 17.0652165601579625588917206249
	speed  = 2.00158510637908252240537862224
)

// gravity is the restricted three-body problem, in the frame that turns with the Moon.
func gravity(dy []float64, _ float64, y []float64) {
	p, q, dp, dq := y[0], y[1], y[2], y[3]
	toEarth := earth / math.Pow(math.Hypot(p+moon, q), 3)
	toMoon := moon / math.Pow(math.Hypot(p-earth, q), 3)
	dy[0], dy[1] = dp, dq
	dy[2] = p + 2*dq - toEarth*(p+moon) - toMoon*(p-earth)
	dy[3] = q - 2*dp - toEarth*q - toMoon*q
}

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	start := []float64{0.994, 0, 0, -speed}
	sol, err := ivp.Solve(context.Background(), ivp.Problem{F: gravity, Span: []float64{0, period}, Y0: start}, nil)
	if err != nil {
		return err
	}
	fmt.Println(sol.Stats)
	fmt.Printf("the orbit closes to within %.0e\n", math.Hypot(sol.Final[0]-start[0], sol.Final[1]-start[1]))

	// Plotters compose: the orbit, and a dot for each body.
	orbit, err := chebplot.NewTrajectory(sol.Y[0], sol.Y[1])
	if err != nil {
		return err
	}
	bodies, err := chebplot.NewTrace([]float64{-moon, earth}, []float64{0, 0})
	if err != nil {
		return err
	}
	bodies.Line.Width, bodies.Dots.Radius = 0, 4
	figure := chebplot.NewFigure(&chebplot.Options{Title: "Arenstorf's orbit", Width: 5 * vg.Inch, Height: 5.4 * vg.Inch})
	figure.Add("satellite", orbit)
	figure.Add("Earth and Moon", bodies)
	return figure.Save("orbit.png")
}
