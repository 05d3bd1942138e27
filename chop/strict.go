package chop

import "math"

// strictMinLen is the shortest series whose tail is a small enough share of it to judge by.
const strictMinLen = 8

// TailLen returns how many of n coefficients count as the tail: the last eighth, and at least
// three, since symmetry can make two in a row vanish.
func TailLen(n int) int { return min(n, max(3, n/8)) }

// Tail returns the height of the series' tail relative to its largest coefficient: a number from
// 0 to 1 that tells how far the series is from resolved. A solver can use it to rank unresolved
// pieces, to choose a step, or to estimate an error. [StrictRule] accepts a series whose Tail is
// below the tolerance.
//
// Tail is 0 for an empty or zero series, and +Inf for one that holds a NaN or an infinity.
func Tail(coeffs []float64) float64 {
	tail, top := Heights(coeffs)
	switch {
	case !(top <= math.MaxFloat64):
		return math.Inf(1)
	case top == 0:
		return 0
	}
	return tail / top
}

// Heights returns the largest magnitude in the tail and the largest of all, for callers that
// measure the tail against a scale of their own. The second is NaN if any coefficient is.
func Heights(coeffs []float64) (tail, top float64) {
	split := len(coeffs) - TailLen(len(coeffs))
	tail = largest(coeffs[split:])
	return tail, max(tail, largest(coeffs[:split]))
}

func strictCutoff(coeffs []float64, tol float64) int {
	tail, top := Heights(coeffs)
	if cutoff, ok := StrictRule.trivialCutoff(len(coeffs), top, tol); ok {
		return cutoff
	}
	if tail/top >= tol {
		return len(coeffs)
	}
	cutoff := len(coeffs) - TailLen(len(coeffs))
	for math.Abs(coeffs[cutoff-1])/top < tol {
		cutoff--
	}
	return cutoff
}
