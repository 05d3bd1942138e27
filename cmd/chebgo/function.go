package main

import (
	"encoding/json"
	"fmt"

	"github.com/chebgo/chebgo/cheb"
)

// A function is a named part of a result.
type function struct {
	name  string
	value approximant
}

// An approximant is a function of one, two or three variables.
type approximant interface {
	at(p point) float64
	domain() [][2]float64
}

type curve struct{ *cheb.Fun }

func (f curve) at(p point) float64 { return f.At(p[0]) }

func (f curve) domain() [][2]float64 {
	a, b := f.Interval()
	return [][2]float64{{a, b}}
}

func decodeFunction(data []byte, variables int) (approximant, error) {
	switch variables {
	case 1:
		f := curve{new(cheb.Fun)}
		return f, json.Unmarshal(data, f.Fun)
	}
	return nil, fmt.Errorf("there are no functions of %d variables", variables)
}
