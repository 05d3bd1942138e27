package march

import "math"

// roughness stands in for errors in F that probe cannot measure: where F is a staircase with steps
// wider than its displacement, as exp(y) - 1 is for tiny y, or 1 - cos t for tiny t, and where a
// component at rest gathers nothing but the errors of others. The methods then report that the going
// is rough, and two floors are put under the tolerance. One is rounding beside the size that a
// component has had. The other, if the roughness lasts, is the tolerance beside the far greater size
// to which it will later be driven.
//
// That size is a guess, so at the end it is held against the size that was reached.
type roughness struct {
	level    float64   // the first floor, relative to each component's peak
	ahead    []float64 // the size for the second, until it is reached
	promised []float64 // the most that this has been
	// evidence weighs the rough reviews against the calm ones, since the last look ahead.
	evidence, looks int
}

const (
	roughLevel = 16 * eps
	// fading is the factor on the level at a review that finds nothing rough.
	fading = 0x1p-6
	// A rough review weighs as much as roughWeight calm ones. The first look ahead takes a weight of
	// lastingRoughness, and each further one twice that of the one before.
	roughWeight, lastingRoughness = 8, 32
	// farGreater is the least ratio of a size ahead to the peak so far.
	farGreater = 0x1p10
	// A look ahead visits times at distances that grow by horizonRatio, and spreadLooks more.
	horizonRatio, spreadLooks = 64, 8
	// doubt divides the sizes that it finds.
	doubt = 16
)

// review is called every so many steps, the last of length h, with whether they were rough.
func (s *state) review(rough bool, h float64) {
	if rough {
		s.level, s.evidence = roughLevel, s.evidence+roughWeight
	} else if s.evidence = max(s.evidence-1, 0); s.level*fading >= depth {
		s.level *= fading
	} else {
		s.level = 0
	}
	if s.evidence >= lastingRoughness<<s.looks {
		s.evidence, s.looks = 0, s.looks+1
		s.lookAhead(h)
	}
	for i, size := range s.coming[:s.N] {
		if math.Abs(s.y[i]) > 0x1p-24*size {
			s.coming[i] = size / 4 // it was too large a guess, or is about to be reached
		}
	}
	s.refloor()
}

// lookAhead scouts from the present state at later times, from a few steps of h on.
func (s *state) lookAhead(h float64) {
	left, z := s.end-s.t, s.work[0]
	look := func(distance float64) {
		if _, settled, waking := s.settle(z, s.t+distance); !settled && !waking {
			return
		}
		for i, size := range z[:s.N] {
			if size = math.Abs(size) / doubt; size > farGreater*s.peak[i] {
				s.ahead[i], s.promised[i] = larger(s.ahead[i], size), larger(s.promised[i], size)
			}
		}
	}
	for distance := horizonRatio * larger(h, eps*left); distance < left/spreadLooks; distance *= horizonRatio {
		look(distance)
	}
	for k := range spreadLooks {
		look(left * (float64(k) + math.Abs(scatter(k))) / (spreadLooks + 1))
	}
}

// smoothen forgets that the going was rough.
func (s *state) smoothen() { s.level, s.evidence = 0, 0 }

// Overdrawn reports whether errors were allowed on the promise of a size that a component has not reached.
func (m *Marcher) Overdrawn() bool {
	m.refloor()
	for i, size := range m.promised[:m.N] {
		if m.own[i] > 0 && size > doubt*m.peak[i] {
			return true
		}
	}
	return false
}
