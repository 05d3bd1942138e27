package march

import (
	"math"
)

// The error allowed in a component follows its present size, so that no unit of y or t is special
// and a component keeps its digits through a deep trough. That alone would demand the impossible in
// three places, and each has a floor under the tolerance:
//
//   - A component at rest has no size yet. scout finds the size that it is about to have.
//   - Near an equilibrium, rounding in F exceeds the tolerance. That noise is measured, in noise.go,
//     or else allowed for, in rough.go.
//   - A component that decays for ever is let go at a fixed depth below its peak.
const (
	// reach is how many steps' movement counts towards the size, which bridges zero crossings.
	reach = 4
	// depth is the share of its peak below which a component is no longer followed.
	depth = 0x1p-200
	// smallestNormal is the last floor, under which floating point has no digits to keep.
	smallestNormal = 0x1p-1022
)

type tolerance struct {
	rel     []float64 // on a component's value
	own     []float64 // on its movement; zero under an absolute tolerance
	abs     []float64
	deepest []float64 // the floor relative to the peak
	floor   []float64 // abs, or the largest of the floors above
	peak    []float64
	coming  []float64 // the scouted size, until it is reached
	noisiness
	roughness
}

func (s *state) setTolerance(c Settings) {
	vectors(s.N, &s.y, &s.rel, &s.own, &s.abs, &s.deepest, &s.floor, &s.peak, &s.coming, &s.noise, &s.ahead,
		&s.promised, &s.speck, &s.loudest, &s.work[0], &s.work[1], &s.work[2], &s.work[3])
	for i := range s.floor {
		s.floor[i] = 1
	}
	for i := range s.N {
		s.rel[i] = c.RelTol
		if c.AbsTol != nil && c.AbsTol[i] > 0 {
			s.abs[i] = c.AbsTol[i]
		} else {
			s.rel[i], s.own[i] = max(c.RelTol, c.OwnTol), reach*c.OwnTol
		}
		if s.deepest[i] = depth * s.rel[i]; c.Linear != nil && c.Linear[i] {
			s.deepest[i] = eps / 4
		}
	}
}

// allowed is the error that component i may have where its size is as given.
func (s *tolerance) allowed(i int, size float64) float64 { return s.rel[i]*size + s.floor[i] }

// nudge returns a displacement of component i at the value y, by a multiple of the error allowed
// but never across zero.
//
// A Jacobian that is far too large makes Newton's corrections tiny, and the iteration seem to have
// converged wherever it stands. So it starts from a nudged guess: if it cannot undo the nudge, that
// stays to fail the test of the step's error.
func (s *tolerance) nudge(i int, y, multiple float64) float64 {
	y = math.Abs(y)
	return clamp(multiple*s.allowed(i, y), -y/8, y/8)
}

// refloor brings the floors up to date with y.
func (s *state) refloor() {
	for i, y := range s.y[:s.N] {
		y = math.Abs(y)
		s.peak[i] = larger(s.peak[i], y)
		if y >= s.coming[i] {
			s.coming[i] = 0
		}
		if y >= s.ahead[i] {
			s.ahead[i] = 0
		}
		floor := larger(s.abs[i], smallestNormal)
		if s.own[i] > 0 {
			floor = larger(floor, larger(s.rel[i]*larger(s.coming[i], s.ahead[i]), larger(s.deepest[i], s.level)*s.peak[i]))
		}
		s.floor[i] = floor
	}
}
