package chop

import (
	"fmt"
	"math"
	"math/cmplx"
	"strings"
)

// Rule selects a way to chop. The zero value is the standard rule. A value that is none of the
// constants resolves nothing.
type Rule int

const (
	// StandardRule aims for the tolerance, takes a digit more when that is cheap, and settles for
	// a level plateau of noise as high as tol^(2/3). It needs 17 coefficients.
	StandardRule Rule = iota
	// StrictRule drops only coefficients below the tolerance, and accepts a series once its whole
	// tail (see [Tail]) is. It needs 8 coefficients.
	StrictRule
	// LooseRule is the standard rule where that succeeds. Otherwise it accepts a plateau of noise
	// at any height up to a sixteenth of the largest coefficient, if it spans the last seven eighths
	// of 64 coefficients or more. Detail that the grid is too coarse to show is taken for noise.
	LooseRule
)

var ruleNames = [...]string{StandardRule: "standard", StrictRule: "strict", LooseRule: "loose"}

// Valid reports whether r is one of the rules.
func (r Rule) Valid() bool { return 0 <= r && int(r) < len(ruleNames) }

// String returns "standard", "strict" or "loose".
func (r Rule) String() string {
	if !r.Valid() {
		return fmt.Sprintf("Rule(%d)", int(r))
	}
	return ruleNames[r]
}

// MarshalText returns the rule's name.
func (r Rule) MarshalText() ([]byte, error) {
	if !r.Valid() {
		return nil, fmt.Errorf("chop: unknown rule %d", int(r))
	}
	return []byte(r.String()), nil
}

// UnmarshalText sets the rule from its name, in any letter case.
func (r *Rule) UnmarshalText(text []byte) error {
	for rule, name := range ruleNames {
		if strings.EqualFold(string(text), name) {
			*r = Rule(rule)
			return nil
		}
	}
	return fmt.Errorf("chop: unknown rule %q: want standard, strict or loose", text)
}

// Cutoff returns how many coefficients to keep, or len(coeffs) if the series is not resolved.
func (r Rule) Cutoff(coeffs []float64, tol float64) int {
	if r == StrictRule {
		return strictCutoff(coeffs, tol)
	}
	if len(coeffs) <= stackLen {
		var scratch [stackLen]float64
		_, cutoff := r.decide(envelopeOf(scratch[:], coeffs), tol)
		return cutoff
	}
	scratch := borrow(len(coeffs))
	defer scratchPool.Put(scratch)
	_, cutoff := r.decide(envelopeOf(*scratch, coeffs), tol)
	return cutoff
}

// CutoffComplex is [Rule.Cutoff] for complex coefficients.
func (r Rule) CutoffComplex(coeffs []complex128, tol float64) int {
	scratch := borrow(len(coeffs))
	defer scratchPool.Put(scratch)
	for k, c := range coeffs {
		(*scratch)[k] = cmplx.Abs(c)
	}
	return r.Cutoff(*scratch, tol)
}

// decide returns the start of the plateau and the cutoff.
func (r Rule) decide(e envelope, tol float64) (plateau, cutoff int) {
	if len(e) == 0 {
		return 0, 0
	}
	if cutoff, ok := r.trivialCutoff(len(e), e[0], tol); ok {
		return cutoff, cutoff
	}
	if r == StrictRule {
		cutoff = strictCutoff(e, tol)
		return cutoff, cutoff
	}
	plateau, cutoff = e.standard(tol)
	if r == LooseRule && cutoff == len(e) {
		plateau = e.noisePlateau()
		cutoff = plateau
	}
	return plateau, cutoff
}

// trivialCutoff settles the cases that the package comment lists, for n coefficients of which the
// largest has the magnitude top.
func (r Rule) trivialCutoff(n int, top, tol float64) (cutoff int, ok bool) {
	minLen := standardMinLen
	if r == StrictRule {
		minLen = strictMinLen
	}
	switch {
	case n == 0 || !(top <= math.MaxFloat64) || !(tol > 0) || !r.Valid():
		return n, true
	case tol >= 1:
		return 1, true
	case n < minLen:
		return n, true
	case top == 0:
		return 1, true
	}
	return 0, false
}

// Rescale returns the tolerance for a series of the size local that is part of something of the
// size global, such as one piece of a function or a Newton correction: tol·global/local. The ratio
// counts only where it exceeds 1, and raises the tolerance no further than 1, at which everything
// is negligible. A NaN among the arguments gives NaN, at which nothing is resolved.
func Rescale(tol, global, local float64) float64 {
	global, local = math.Abs(global), math.Abs(local)
	if global <= local || tol <= 0 || tol >= 1 {
		return tol
	}
	return min(tol*(global/local), 1)
}
