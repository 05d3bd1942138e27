package main

import (
	"fmt"
	"math"
	"strings"
)

// A flow is an initial-value problem, stated as in peers/flows.c. Its text
// calls the states y0, y1, and so on.
type flow struct {
	name     string
	y0       []float64
	times    []float64 // where errors are measured; the last ends the span
	text     string
	rates    func(dy []float64, t float64, y []float64)
	jacobian func(j [][]float64, t float64, y []float64) // nil unless stiff
}

func quarters(end float64) []float64 { return []float64{end / 4, end / 2, 3 * end / 4, end} }

func (f flow) statement() string {
	text := fmt.Sprintf("t in [0, %v]; %s", f.times[len(f.times)-1], f.text)
	for i, v := range f.y0 {
		text += fmt.Sprintf("; y%d(0) = %v", i, v)
	}
	return text
}

var orbits = []flow{
	{
		name: "kepler", y0: []float64{0.5, 0, 0, math.Sqrt(3)}, times: []float64{17, 32, 47, 20 * math.Pi},
		text: "let r = sqrt(y0^2 + y1^2); y0' = y2; y1' = y3; y2' = -y0/r^3; y3' = -y1/r^3",
		rates: func(dy []float64, _ float64, y []float64) {
			r2 := y[0]*y[0] + y[1]*y[1]
			w := 1 / (r2 * math.Sqrt(r2))
			dy[0], dy[1], dy[2], dy[3] = y[2], y[3], -w*y[0], -w*y[1]
		},
	},
	{
		name: "arenstorf", y0: []float64{0.994, 0, 0, -2.00158510637908252240537862224},
		times: quarters(17.0652165601579625588917206249),
		text: `let moon = 0.012277471; let earth = 0.987722529
			let v = earth/((y0 + moon)^2 + y1^2)^1.5; let w = moon/((y0 - earth)^2 + y1^2)^1.5
			y0' = y2; y1' = y3; y2' = y0 + 2*y3 - v*(y0 + moon) - w*(y0 - earth); y3' = y1 - 2*y2 - (v + w)*y1`,
		rates: func(dy []float64, _ float64, y []float64) {
			const moon, earth = 0.012277471, 0.987722529
			a, b := y[0]+moon, y[0]-earth
			a2, b2 := a*a+y[1]*y[1], b*b+y[1]*y[1]
			v, w := earth/(a2*math.Sqrt(a2)), moon/(b2*math.Sqrt(b2))
			dy[0], dy[1], dy[2], dy[3] = y[2], y[3], y[0]+2*y[3]-v*a-w*b, y[1]-2*y[2]-(v+w)*y[1]
		},
	},
	{
		name: "pleiades", times: quarters(3), text: pleiadesText(), rates: pleiades,
		y0: []float64{
			3, 3, 3, -3, -1, 2, -3, 0, 2, 0, -2, -4, 2, 4,
			0, 0, 0, 0, 0, 0, 0, -1.25, 0, 1, 1.75, 0, -1.5, 0,
		},
	},
	{
		name: "lorenz", y0: []float64{-14, -15, 20}, times: quarters(5),
		text: "y0' = 10*(y1 - y0); y1' = y0*(28 - y2) - y1; y2' = y0*y1 - 8/3*y2",
		rates: func(dy []float64, _ float64, y []float64) {
			dy[0], dy[1], dy[2] = 10*(y[1]-y[0]), y[0]*(28-y[2])-y[1], y[0]*y[1]-8.0/3*y[2]
		},
	},
}

// Star p has mass p+1 and the position (y[2p], y[2p+1]). Velocities follow the positions.
const stars, coordinates = 7, 14

func pleiades(dy []float64, _ float64, y []float64) {
	place, pull := (*[coordinates]float64)(y), (*[coordinates]float64)(dy[coordinates:])
	copy(dy, y[coordinates:])
	clear(pull[:])
	for p := range stars {
		for q := p + 1; q < stars; q++ {
			a, b := place[2*q]-place[2*p], place[2*q+1]-place[2*p+1]
			r2 := a*a + b*b
			w := 1 / (r2 * math.Sqrt(r2))
			a, b = a*w, b*w
			pull[2*p] += float64(q+1) * a
			pull[2*p+1] += float64(q+1) * b
			pull[2*q] -= float64(p+1) * a
			pull[2*q+1] -= float64(p+1) * b
		}
	}
}

func pleiadesText() string {
	var lines []string
	for p := range stars {
		for q := p + 1; q < stars; q++ {
			lines = append(lines, fmt.Sprintf("let d%d%d = ((y%d - y%d)^2 + (y%d - y%d)^2)^1.5", p, q, 2*p, 2*q, 2*p+1, 2*q+1))
		}
	}
	for i := range coordinates {
		var pulls []string
		for q := range stars {
			if p := i / 2; q != p {
				pulls = append(pulls, fmt.Sprintf("%d*(y%d - y%d)/d%d%d", q+1, 2*q+i%2, i, min(p, q), max(p, q)))
			}
		}
		lines = append(lines, fmt.Sprintf("y%d' = y%d; y%[2]d' = %s", i, coordinates+i, strings.Join(pulls, " + ")))
	}
	return strings.Join(lines, "\n")
}

var stiffFlows = []flow{
	{
		name: "rober", y0: []float64{1, 0, 0}, times: []float64{1e-2, 1e2, 1e6, 1e11},
		text: "y0' = -0.04*y0 + 1e4*y1*y2; y1' = 0.04*y0 - 1e4*y1*y2 - 3e7*y1^2; y2' = 3e7*y1^2",
		rates: func(dy []float64, _ float64, y []float64) {
			slow, fast := 0.04*y[0]-1e4*y[1]*y[2], 3e7*y[1]*y[1]
			dy[0], dy[1], dy[2] = -slow, slow-fast, fast
		},
		jacobian: func(j [][]float64, _ float64, y []float64) {
			j[0][0], j[0][1], j[0][2] = -0.04, 1e4*y[2], 1e4*y[1]
			j[2][1] = 6e7 * y[1]
			j[1][0], j[1][1], j[1][2] = 0.04, -j[0][1]-j[2][1], -j[0][2]
		},
	},
	{
		name: "hires", y0: []float64{1, 0, 0, 0, 0, 0, 0, 0.0057}, times: []float64{2, 20, 200, 321.8122},
		text: `y0' = -1.71*y0 + 0.43*y1 + 8.32*y2 + 0.0007; y1' = 1.71*y0 - 8.75*y1
			y2' = -10.03*y2 + 0.43*y3 + 0.035*y4; y3' = 8.32*y1 + 1.71*y2 - 1.12*y3
			y4' = -1.745*y4 + 0.43*y5 + 0.43*y6; y5' = -280*y5*y7 + 0.69*y3 + 1.71*y4 - 0.43*y5 + 0.69*y6
			y6' = 280*y5*y7 - 1.81*y6; y7' = -280*y5*y7 + 1.81*y6`,
		rates: func(dy []float64, _ float64, y []float64) {
			bound := 280 * y[5] * y[7]
			dy[0] = -1.71*y[0] + 0.43*y[1] + 8.32*y[2] + 0.0007
			dy[1] = 1.71*y[0] - 8.75*y[1]
			dy[2] = -10.03*y[2] + 0.43*y[3] + 0.035*y[4]
			dy[3] = 8.32*y[1] + 1.71*y[2] - 1.12*y[3]
			dy[4] = -1.745*y[4] + 0.43*y[5] + 0.43*y[6]
			dy[5] = -bound + 0.69*y[3] + 1.71*y[4] - 0.43*y[5] + 0.69*y[6]
			dy[6] = bound - 1.81*y[6]
			dy[7] = -dy[6]
		},
		jacobian: func(j [][]float64, _ float64, y []float64) {
			j[0][0], j[0][1], j[0][2] = -1.71, 0.43, 8.32
			j[1][0], j[1][1] = 1.71, -8.75
			j[2][2], j[2][3], j[2][4] = -10.03, 0.43, 0.035
			j[3][1], j[3][2], j[3][3] = 8.32, 1.71, -1.12
			j[4][4], j[4][5], j[4][6] = -1.745, 0.43, 0.43
			j[5][3], j[5][4], j[5][5], j[5][6], j[5][7] = 0.69, 1.71, -280*y[7]-0.43, 0.69, -280*y[5]
			j[6][5], j[6][6], j[6][7] = 280*y[7], -1.81, 280*y[5]
			j[7][5], j[7][6], j[7][7] = -280*y[7], 1.81, -280*y[5]
		},
	},
	{
		name: "vdpol", y0: []float64{2, 0}, times: quarters(2),
		text: "y0' = y1; y1' = 1e6*((1 - y0^2)*y1 - y0)",
		rates: func(dy []float64, _ float64, y []float64) {
			dy[0], dy[1] = y[1], 1e6*((1-y[0]*y[0])*y[1]-y[0])
		},
		jacobian: func(j [][]float64, _ float64, y []float64) {
			j[0][1] = 1
			j[1][0], j[1][1] = -1e6*(2*y[0]*y[1]+1), 1e6*(1-y[0]*y[0])
		},
	},
	{
		name: "orego", y0: []float64{1, 2, 3}, times: quarters(360),
		text: "y0' = 77.27*(y1 + y0*(1 - 8.375e-6*y0 - y1)); y1' = (y2 - (1 + y0)*y1)/77.27; y2' = 0.161*(y0 - y2)",
		rates: func(dy []float64, _ float64, y []float64) {
			dy[0] = 77.27 * (y[1] + y[0]*(1-8.375e-6*y[0]-y[1]))
			dy[1] = (y[2] - (1+y[0])*y[1]) / 77.27
			dy[2] = 0.161 * (y[0] - y[2])
		},
		jacobian: func(j [][]float64, _ float64, y []float64) {
			j[0][0], j[0][1] = 77.27*(1-2*8.375e-6*y[0]-y[1]), 77.27*(1-y[0])
			j[1][0], j[1][1], j[1][2] = -y[1]/77.27, -(1+y[0])/77.27, 1/77.27
			j[2][0], j[2][2] = 0.161, -0.161
		},
	},
}
