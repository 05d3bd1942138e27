package lowrank

import "math"

// A climber runs Newton's method towards local maxima within the box, and keeps the best found.
type climber struct {
	*survey         // steps are measured in the cells of its grid
	slack   float64 // gains no larger are noise
	// best holds, by side, the highest signed value, with its place in unit coordinates.
	best [2]Extremum
	// levelClimbs counts, by side, the climbs that ended on a level ridge of the best height.
	levelClimbs [2]int
	jetsLeft    int64
}

func newClimber(s *survey) *climber {
	// However rough the approximation, its extrema are sought to this accuracy.
	const roughest = 1e-10
	lowest := Extremum{Value: math.Inf(-1)}
	return &climber{
		survey: s, slack: min(s.f.relativeNoise(), roughest),
		best: [2]Extremum{lowest, lowest}, jetsLeft: maxClimbWork / s.cost(),
	}
}

// farthest is how many cells a climb expects to travel along a ridge, and its longest step.
const farthest = 16

// climb ascends from p until it is clear that it will not get above the best value known nearby.
// It reports whether it ended on a level ridge of just that height, and how the ground bends there.
//
// A step along a curved ridge leaves the crest, and the next ones return to it higher up. So a few
// steps in a row may go down before the climb retreats and shortens them.
func (c *climber) climb(side int, p Point) (bends [maxDims]Point, level bool) {
	const maxSteps, patience, shortest = 100, 4, 1e-3
	best, start := &c.best[side], p
	top, radius, setbacks := Extremum{Value: math.Inf(-1)}, 1.0, 0
	for range maxSteps {
		c.jetsLeft--
		j := c.at(p)
		height := signs[side] * j.value
		next, outlook := c.newtonStep(side, j, p, radius)
		if height > best.Value+c.slack {
			c.levelClimbs[side] = 0
		}
		if height > best.Value {
			*best = Extremum{height, p}
		}
		switch {
		case height > top.Value-c.slack && height+outlook.gain <= best.Value+c.slack:
			// Climbs that travel, or that meet, may have found the top of a ridge that is not level.
			const near = 2
			level = outlook.level && height >= best.Value-2*c.slack
			if level && c.distance(start, p) < near && c.distance(p, best.Place) > near {
				c.levelClimbs[side]++
			}
			return outlook.bends, level
		case height > top.Value && height < best.Value && c.distance(start, p) > 2*ridgeGap:
			return bends, false // whatever lies this far away has a nearer start of its own
		case height > top.Value:
			if setbacks == 0 && !math.IsInf(top.Value, -1) {
				radius = min(2*radius, farthest)
			}
			top, setbacks = Extremum{height, p}, 0
		case setbacks < patience && outlook.gain > c.slack:
			setbacks++
		default:
			if radius /= 8; radius < shortest {
				return bends, false
			}
			next, top.Value, setbacks = top.Place, math.Inf(-1), 0
		}
		p = next
	}
	return bends, false
}

// distance returns about how many cells lie between two points.
func (c *climber) distance(p, q Point) (cells float64) {
	for axis, ax := range c.f.axes {
		cells = max(cells, math.Abs(p[axis]-q[axis])/ax.basis().spacing(c.cells[axis], (p[axis]+q[axis])/2))
	}
	return cells
}

// An outlook is what the derivatives at a point say of the ground around it.
type outlook struct {
	gain  float64 // a generous estimate of how much higher a climb may get
	ridge bool    // in some direction the ground falls away slowly, if at all
	faint bool    // by far less than in another, in which it falls sharply
	level bool    // there is a direction with next to no curvature
	// bends is the Hessian over its greatest curvature.
	bends [maxDims]Point
}

// finish returns the best point, with its place refined beyond what its value can tell. It
// reports whether that is a low peak on a ridge that is nearly level, but not quite.
func (c *climber) finish(side int) (best Extremum, faint bool) {
	const nudge = 1e-3 // in cells
	best = c.best[side]
	next, ahead := c.newtonStep(side, c.at(best.Place), best.Place, nudge)
	if ahead.ridge {
		// Two peaks within a cell of each other share one node, which may even be the saddle between.
		for corner := range 1 << len(c.f.axes) {
			p := best.Place
			for axis, ax := range c.f.axes {
				p[axis] = max(-1, min(1, p[axis]+signs[corner>>axis&1]*ax.basis().spacing(c.cells[axis], p[axis])/2))
			}
			c.climb(side, p)
		}
		best = c.best[side]
		next, ahead = c.newtonStep(side, c.at(best.Place), best.Place, nudge)
	}
	if next != best.Place {
		if height := signs[side] * c.at(next).value; height >= best.Value-c.slack {
			best = Extremum{height, next}
		}
	}
	return best, ahead.faint && c.levelClimbs[side] < trustedClimbs
}

// newtonStep returns the next point, at most about radius cells from p.
func (c *climber) newtonStep(side int, j jet, p Point, radius float64) (next Point, ahead outlook) {
	dims := len(c.f.axes)
	// An axis whose width is zero is held at the face of the box.
	var widths Point
	leaves := func(axis int, direction float64) bool { return math.Abs(p[axis]) == 1 && p[axis]*direction > 0 }
	for axis, ax := range c.f.axes {
		if !leaves(axis, signs[side]*j.gradient[axis]) {
			widths[axis] = ax.basis().spacing(c.cells[axis], p[axis])
		}
	}
	for {
		var gradient Point
		var hessian [maxDims]Point
		for m := range dims {
			gradient[m] = signs[side] * j.gradient[m] * widths[m]
			for n := range dims {
				hessian[m][n] = signs[side] * j.hessian[m][n] * widths[m] * widths[n]
			}
		}
		step, seen := ascent(gradient, hessian, widths, dims, radius)
		seen.gain = max(seen.gain, ahead.gain)
		ahead = seen
		blocked := false
		for axis := range dims {
			if widths[axis] > 0 && leaves(axis, step[axis]) {
				widths[axis], blocked = 0, true
			}
			next[axis] = max(-1, min(1, p[axis]+step[axis]*widths[axis]))
		}
		if !blocked {
			return next, ahead
		}
	}
}

// ascent returns Newton's step for a quadratic, turned uphill and cut to the radius along each of its
// principal directions, with twice the gain that it predicts. Along a ridge the curvature says little,
// and the gain is that of a long walk at the present slope.
func ascent(gradient Point, hessian [maxDims]Point, widths Point, dims int, radius float64) (step Point, ahead outlook) {
	const ridge, faint, level = 0.05, 1e-4, 1e-6 // shares of the greatest curvature
	const sharp = 1e-4
	curvatures, directions := eigen(hessian, dims)
	greatest := max(math.Abs(curvatures[0]), math.Abs(curvatures[1]), math.Abs(curvatures[2]))
	for m := 0; m < dims && greatest > 0; m++ {
		for n := range dims {
			ahead.bends[m][n] = hessian[m][n] / greatest
		}
	}
	for i, direction := range directions[:dims] {
		if widths[i] == 0 { // no rotation has touched an axis that is held
			continue
		}
		slope := direction[0]*gradient[0] + direction[1]*gradient[1] + direction[2]*gradient[2]
		distance := float64(farthest)
		if -curvatures[i] > ridge*greatest {
			distance = min(distance, math.Abs(slope/curvatures[i]))
		} else {
			ahead.ridge, ahead.level = true, ahead.level || math.Abs(curvatures[i]) <= level*greatest
			ahead.faint = ahead.faint || greatest > sharp && math.Abs(curvatures[i]) <= faint*greatest
		}
		if slope == 0 {
			continue
		}
		ahead.gain += math.Abs(slope) * distance
		length := slope / max(math.Abs(curvatures[i]), math.Abs(slope)/radius)
		for m := range dims {
			step[m] += length * direction[m]
		}
	}
	return step, ahead
}

// eigen diagonalises a small symmetric matrix by Jacobi's rotations. The vectors are rows.
func eigen(m [maxDims]Point, dims int) (values Point, vectors [maxDims]Point) {
	const maxSweeps = 8
	vectors = [maxDims]Point{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}
	for sweep, rotated := 0, true; rotated && sweep < maxSweeps; sweep++ {
		rotated = false
		for q := 1; q < dims; q++ {
			for p := range q {
				off := m[p][q]
				if !(math.Abs(off) > eps*(math.Abs(m[p][p])+math.Abs(m[q][q]))) {
					continue
				}
				cot := (m[q][q] - m[p][p]) / (2 * off)
				tan := 1 / (cot + math.Copysign(math.Sqrt(cot*cot+1), cot))
				cos := 1 / math.Sqrt(tan*tan+1)
				sin, other := tan*cos, 3-p-q
				m[p][p], m[q][q], m[p][q], m[q][p] = m[p][p]-tan*off, m[q][q]+tan*off, 0, 0
				m[p][other], m[q][other] = cos*m[p][other]-sin*m[q][other], sin*m[p][other]+cos*m[q][other]
				m[other][p], m[other][q] = m[p][other], m[q][other]
				for k := range dims {
					vectors[p][k], vectors[q][k] = cos*vectors[p][k]-sin*vectors[q][k], sin*vectors[p][k]+cos*vectors[q][k]
				}
				rotated = true
			}
		}
	}
	return Point{m[0][0], m[1][1], m[2][2]}, vectors
}
