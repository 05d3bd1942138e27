package chebplot_test

import (
	"bytes"
	"fmt"
	"image/png"
	"log"
	"math"
	"os"
	"path/filepath"

	"gonum.org/v1/plot/vg"

	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/chebplot"
)

func ExampleFunctions() {
	folder, err := os.MkdirTemp("", "chebplot")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(folder)

	f, err := cheb.New(math.Sin, 0, 10, nil)
	if err != nil {
		log.Fatal(err)
	}
	fs := []*cheb.Fun{f, f.Derivative()}
	fmt.Println(chebplot.Functions(filepath.Join(folder, "sine.svg"), fs, &chebplot.Options{Names: []string{"f", "f′"}}))
	fmt.Println(chebplot.Functions("sine.doc", fs, nil))
	// Output:
	// <nil>
	// chebplot: the name "sine.doc" must end in .png, .svg or .pdf
}

// Measurements and a function share a figure.
func ExampleFigure() {
	xs, ys := []float64{0, 1, 2, 3, 4}, []float64{0.1, 0.9, 4.2, 8.8, 16.1}
	points, err := chebplot.NewTrace(xs, ys)
	if err != nil {
		log.Fatal(err)
	}
	points.Line.Width = 0 // dots only

	square, err := cheb.New(func(x float64) float64 { return x * x }, 0, 4, nil)
	if err != nil {
		log.Fatal(err)
	}
	curve, err := chebplot.NewCurve(square)
	if err != nil {
		log.Fatal(err)
	}
	curve.Dashes = []vg.Length{4, 2}

	figure := chebplot.NewFigure(&chebplot.Options{XLabel: "x", Width: 4 * vg.Inch, Height: 3 * vg.Inch})
	figure.Add("measured", points)
	figure.Add("x²", curve)

	var file bytes.Buffer
	if err := figure.Encode(&file, chebplot.PNG); err != nil {
		log.Fatal(err)
	}
	size, err := png.DecodeConfig(&file)
	fmt.Println(size.Width, size.Height, err)
	// Output: 640 480 <nil>
}
