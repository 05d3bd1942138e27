package march

import (
	"math"
)

// The error allowed in a component follows its present size, so that no unit of y or t is special
// and a component keeps its digits through a deep trough. That alone would demand the impossible in
// three places, and each has a floor under the tolerance:
//
//   - A component at rest has no size yet. scout finds the size that it is about to have.
//   - Near an equilibrium, rounding in F exceeds the tolerance. probe measures that noise.
//   - A component that decays for ever is let go at a fixed depth below its peak.
const (
	// reach is how many steps' movement counts towards the size, which bridges zero crossings.
	reach = 4
	// depth is the share of its peak below which a component is no longer followed.
	depth = 0x1p-200
	// smallestNormal is the last floor, under which floating point has no digits to keep.
	smallestNormal = 0x1p-1022
	// roughLevel is the floor, relative to the peak, while steps keep failing. It covers noise that
	// the probe cannot see, such as that of exp(y) - 1 for tiny y.
	roughLevel = 16 * eps
	// lenientLevel is the error, relative to the peak, allowed in a step that cannot be shortened.
	// It lets the march over a jump in F, whose place is known only to the rounding of t.
	lenientLevel = 0x1p-27
)

type tolerance struct {
	rel    []float64 // on a component's value
	own    []float64 // on its movement; zero under an absolute tolerance
	abs    []float64
	floor  []float64 // abs, or the largest of the floors above
	peak   []float64
	coming []float64 // the scouted size, until it is reached
	noise  []float64 // a sample of F's rounding error
	level  float64   // the floor relative to the peak: roughLevel, fading to zero
	probes int
}

func (s *state) setTolerance(c Settings) {
	vectors(s.N, &s.y, &s.rel, &s.own, &s.abs, &s.floor, &s.peak, &s.coming, &s.noise,
		&s.work[0], &s.work[1], &s.work[2], &s.work[3])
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
	}
}

// allowed is the error that component i may have where its size is as given.
func (s *tolerance) allowed(i int, size float64) float64 { return s.rel[i]*size + s.floor[i] }

// refloor brings the floors up to date with y.
func (s *state) refloor() {
	for i, y := range s.y[:s.N] {
		y = math.Abs(y)
		s.peak[i] = larger(s.peak[i], y)
		if y >= s.coming[i] {
			s.coming[i] = 0
		}
		floor := larger(s.abs[i], smallestNormal)
		if s.own[i] > 0 {
			floor = larger(floor, larger(s.rel[i]*s.coming[i], larger(s.rel[i]*depth, s.level)*s.peak[i]))
		}
		s.floor[i] = floor
	}
}

// review is called every so many steps, with whether too many of them failed.
func (s *state) review(rough bool) {
	if s.level *= 0x1p-16; s.level < depth {
		s.level = 0
	}
	if rough {
		s.level = roughLevel
	}
	s.refloor()
}

// relent raises the floors for one step that cannot be shortened. refloor lowers them again.
func (s *state) relent() {
	s.scout()
	for i := range s.N {
		s.floor[i] = larger(s.floor[i], lenientLevel*larger(s.peak[i], s.coming[i]))
	}
}

const (
	// scoutShare is the part of the span that scout looks ahead. A size found too small costs a few
	// steps, and one too large costs accuracy.
	scoutShare = 0x1p-16
	// scoutSweeps bounds the length of a chain of components at rest that scout follows.
	scoutSweeps = 16
	// scoutTries lets the look-ahead shrink to 2^-256 of the span.
	scoutTries = 32
)

// scout finds the sizes that components are about to reach from rest, and returns how far it looked
// ahead. It iterates z ← y + τ·F(t + τ, z), which wakes one more link of a chain in each sweep and
// settles only if τ is within the problem's shortest time scale; otherwise τ shrinks.
func (s *state) scout() (tau float64) {
	z := s.work[0]
	tau = min(larger(scoutShare*s.span, s.minStep()/scoutShare), s.end-s.t)
	for range scoutTries {
		settled, waking := s.sweep(z, tau)
		if settled || waking {
			least := math.Inf(1)
			for i, size := range z[:s.N] {
				if size = math.Abs(size) / 2; size > math.Abs(s.y[i]) {
					s.coming[i], least = size, min(least, size)
				}
			}
			for i, size := range z[:s.N] {
				if waking && size == 0 && isFinite(least) {
					s.coming[i] = least
				}
			}
			break
		}
		if tau < 0x1p8*s.minStep() {
			break
		}
		tau *= 0x1p-8
	}
	s.refloor()
	return tau
}

// sweep runs scout's iteration. It reports that z settled, or that a long chain was still waking.
func (s *state) sweep(z []float64, tau float64) (settled, waking bool) {
	f := s.work[1]
	copy(z, s.y)
	for sweep, unsettled := 0, 0; sweep < scoutSweeps && unsettled < 3; sweep++ {
		s.eval(f, s.t+tau, z)
		settled, waking = sweep > 0, false
		moved := false
		for i, y := range s.y[:s.N] {
			next := y + tau*f[i]
			if !isFinite(next) {
				return false, false
			}
			change := math.Abs(next - z[i])
			if math.Abs(z[i]) < 0x1p-20*change && (z[i] == y || sweep == 0) {
				waking = true
			} else if change > larger(math.Abs(y), math.Abs(next))/4 {
				moved = true
			}
			z[i] = next
		}
		if settled && !waking && !moved {
			return true, false
		}
		if moved {
			unsettled++
		}
		waking = waking && unsettled < 3
	}
	return false, waking
}

// jitter is the relative displacement of y in probe: large enough to reshuffle F's rounding errors,
// while its square is lost in them.
const jitter = 0x1p-36

// probe samples the rounding error in f = F(t, y), from F at two points on either side. Their second
// difference is the noise of the arithmetic; their first, scaled down, is the effect of rounding y.
// The smaller one-sided change bounds both, so that a jump nearby is not taken for noise.
func (s *state) probe(t float64, y, f []float64) {
	up, down, z := s.work[0], s.work[1], s.work[2]
	s.probes += s.N
	t += eps * t
	for i, y := range y[:s.N] {
		z[i] = y + jitter*scatter(s.probes+i)*y
	}
	s.eval(up, t, z)
	for i, y := range y[:s.N] {
		z[i] = y - (z[i] - y)
	}
	s.eval(down, t, z)
	for i, f := range f[:s.N] {
		a, b := up[i]-f, down[i]-f
		bound := math.Abs(a)
		if math.Abs(b) < bound {
			bound = math.Abs(b)
		}
		// A sample of zero is chance, or a staircase: the last one stands.
		if noise := clamp(a+b+(a-b)*(eps/jitter), -bound, bound); noise != 0 && isFinite(noise) {
			s.noise[i] = noise
		}
	}
}
