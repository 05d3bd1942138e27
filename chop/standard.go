package chop

import "math"

// The standard rule looks at the envelope of the series, the largest magnitude from each place
// onwards, on a logarithmic scale. A resolved series falls and then levels off in a plateau of
// rounding errors. The rule first looks for that plateau, asking more flatness of it the higher it
// lies, and then ends the series at the elbow in front of it. Aurentz and Trefethen found the
// constants by experiment.

// standardMinLen is the shortest series in which a plateau means anything.
const standardMinLen = 17

// levels holds the relative heights that the standard rule derives from the tolerance.
type levels struct {
	logTol  float64
	ceiling float64 // tol^(2/3): a plateau this high must be level, while at tol any slope will do
	floor   float64 // tol^(7/6): coefficients below are not worth keeping, however cheap
	tilt    float64 // tol^(1/3): the fall of the line against which the elbow is sought
}

func levelsFor(tol float64) levels {
	logTol := math.Log(tol)
	third := math.Exp(logTol / 3)
	return levels{logTol: logTol, ceiling: third * third, floor: tol * math.Sqrt(third), tilt: third}
}

// Standard returns how many coefficients to keep under the standard rule, or len(coeffs) if the
// series is not resolved. It needs 17 coefficients or more. The part dropped is usually below tol
// times the largest coefficient; a level plateau of noise is accepted up to tol^(2/3).
func Standard(coeffs []float64, tol float64) int { return StandardRule.Cutoff(coeffs, tol) }

// StandardComplex is [Standard] for complex coefficients.
func StandardComplex(coeffs []complex128, tol float64) int {
	return StandardRule.CutoffComplex(coeffs, tol)
}

// standard returns the start of the plateau and the cutoff, or len(e) for both.
func (e envelope) standard(tol float64) (plateau, cutoff int) {
	l := levelsFor(tol)
	plateau = e.findPlateau(l)
	if plateau == len(e) {
		return plateau, plateau
	}
	return plateau, e[:plateauEnd(plateau)+1].elbow(l)
}

// plateauEnd is the last place in a plateau that starts at k: a quarter further on, and five more.
func plateauEnd(k int) int { return k + (k+3)/4 + 5 }

// findPlateau returns the first place at which a plateau starts, or len(e).
func (e envelope) findPlateau(l levels) int {
	// The slack leaves a tie with the ceiling to the test of flatness.
	const slack = 1 + 1e-9
	ceiling := e[0] * l.ceiling * slack
	for k := 1; plateauEnd(k) < len(e); k++ {
		if e[k] > ceiling {
			continue
		}
		if height := e[k] / e[0]; height == 0 || flatEnough(e[plateauEnd(k)]/e[k], height, l.logTol) {
			return k
		}
	}
	return len(e)
}

// flatEnough reports whether a stretch that starts at the relative height given, and ends at the
// share kept of that height, is a plateau. The share needed runs from 0 at the height tol to 1 at
// the ceiling, linearly in the logarithm.
func flatEnough(kept, height, logTol float64) bool {
	needed := func(logHeight float64) float64 { return 3 * (1 - logHeight/logTol) }
	// The binary exponent brackets the logarithm, which nearly always settles the matter.
	_, exponent := math.Frexp(height)
	switch upper := float64(exponent) * math.Ln2; {
	case kept > needed(upper):
		return true
	case kept < needed(upper-math.Ln2):
		return false
	}
	return kept > needed(math.Log(height))
}

// elbow returns the place, at least 1, where the envelope lies lowest against the tilted line.
func (e envelope) elbow(l levels) int {
	last := len(e) - 1
	for last > 1 && e[last-1]/e[0] < l.floor {
		last--
	}
	// Going left from the last place, each step earns a discount, and the envelope only rises.
	// So the search can stop once even the full discount could not beat the best so far.
	discount := math.Exp(l.logTol / float64(3*last))
	best, lowest, weight := last, max(e[last]/e[0], l.floor), 1.0
	for k := last - 1; k >= 0; k-- {
		height := e[k] / e[0]
		if height*l.tilt > lowest {
			break
		}
		weight *= discount
		if height*weight <= lowest {
			best, lowest = k, height*weight
		}
	}
	return max(best, 1)
}
