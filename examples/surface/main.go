// Surface approximates a ring-shaped ridge by a short sum of products u(x)·v(y), integrates it, and
// shows how it emerges from its best approximations of rank 1, 3 and 8.
package main

import (
	"fmt"
	"log"
	"math"

	"github.com/chebgo/chebgo/cheb2"
	"github.com/chebgo/chebgo/chebplot"
)

const sharpness = 20

func ridge(x, y float64) float64 { return math.Exp(-sharpness * math.Pow(x*x-x*y+2*y*y-0.5, 2)) }

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	f, err := cheb2.New(ridge, -1.5, 1.5, -1.1, 1.1, nil)
	if err != nil {
		return err
	}
	fmt.Printf("rank %d resolves the ridge, and gives the integral %.13f\n", f.Rank(), f.Integral())

	var panels []*chebplot.Figure
	for _, rank := range []int{1, 3, 8, f.Rank()} {
		best, err := f.Truncate(rank)
		if err != nil {
			return err
		}
		rest, err := f.Sub(best)
		if err != nil {
			return err
		}
		fmt.Printf("rank %d leaves %.1e of the norm\n", rank, rest.Norm()/f.Norm())
		heat, err := chebplot.NewHeat(best)
		if err != nil {
			return err
		}
		panel := chebplot.NewFigure(&chebplot.Options{Title: fmt.Sprint("rank ", rank)})
		panel.Add("", heat)
		panels = append(panels, panel)
	}
	return chebplot.SaveGrid("surface.png", [][]*chebplot.Figure{panels[:2], panels[2:]}, nil)
}
