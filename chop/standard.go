package chop

import "math"

// The standard rule looks at the envelope of the series, the largest magnitude from each place
// onwards, on a logarithmic scale. A resolved series falls and then levels off in a plateau of
// rounding errors. The rule first looks for that plateau, asking more flatness of it the higher it
// lies, and then ends the series at the elbow in front of it. Aurentz and Trefethen found the
// constants by experiment.
const (
	// standardMinLen is the shortest series in which a plateau means anything.
	standardMinLen = 17
	// A plateau lies below tol^highestPlateau, where it must be level. At tol any slope will do.
	highestPlateau = 2.0 / 3
	// Coefficients below tol^lowestUseful are not worth keeping, however cheap.
	lowestUseful = 7.0 / 6
	// The elbow is sought against a line that falls by tol^tilt over the range searched.
	tilt = 1.0 / 3
)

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
	logTol := math.Log(tol)
	plateau = e.findPlateau(logTol)
	if plateau == len(e) {
		return plateau, plateau
	}
	return plateau, e[:plateauEnd(plateau)+1].elbow(logTol)
}

// plateauEnd is the last place in a plateau that starts at k: a quarter further on, and five more.
func plateauEnd(k int) int { return k + (k+3)/4 + 5 }

// findPlateau returns the first place at which a plateau starts, or len(e).
func (e envelope) findPlateau(logTol float64) int {
	// The slack leaves a tie with the ceiling to the test of flatness.
	const slack = 1 + 1e-9
	ceiling := e[0] * math.Exp(highestPlateau*logTol) * slack
	for k := 1; plateauEnd(k) < len(e); k++ {
		if e[k] > ceiling {
			continue
		}
		if height := e[k] / e[0]; height == 0 || flatEnough(e[plateauEnd(k)]/e[k], height, logTol) {
			return k
		}
	}
	return len(e)
}

// flatEnough reports whether a stretch that starts at the relative height given, and ends at the
// share kept of that height, is a plateau. The share needed runs from 0 at the height tol to 1 at
// tol^highestPlateau, linearly in the logarithm.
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
func (e envelope) elbow(logTol float64) int {
	floor := math.Exp(lowestUseful * logTol)
	last := len(e) - 1
	for last > 1 && e[last-1]/e[0] < floor {
		last--
	}
	// Going left from the last place, each step earns a discount, and the envelope only rises.
	// So the search can stop once even the full discount could not beat the best so far.
	discount := math.Exp(tilt * logTol / float64(last))
	fullDiscount := math.Exp(tilt * logTol)
	best, lowest, weight := last, max(e[last]/e[0], floor), 1.0
	for k := last - 1; k >= 0; k-- {
		height := e[k] / e[0]
		if height*fullDiscount > lowest {
			break
		}
		weight *= discount
		if height*weight <= lowest {
			best, lowest = k, height*weight
		}
	}
	return max(best, 1)
}
