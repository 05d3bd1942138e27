package main

import (
	"github.com/chebgo/chebgo/cheb"
	"github.com/chebgo/chebgo/chebplot"
)

func draw(file string, res *result) error {
	opts := chebplot.Options{XLabel: res.axes[0].Name}
	if res.Error != "" {
		opts.Title = "partial result of a run that failed"
	}
	return drawCurves(file, res, opts)
}

func drawCurves(file string, res *result, opts chebplot.Options) error {
	curves := make([]*cheb.Fun, len(res.functions))
	for i, f := range res.functions {
		curves[i] = f.value.(curve).Fun
		opts.Names = append(opts.Names, f.name)
	}
	if len(curves) == 1 {
		opts.YLabel, opts.Names = opts.Names[0], nil
	}
	return chebplot.Functions(file, curves, &opts)
}
