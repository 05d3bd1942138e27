package march

import "math"

// roughness is what is known of F's rounding errors. Mostly probe can measure them. It cannot where
// F is a staircase with steps wider than its displacement, as exp(y) - 1 is for tiny y, or 1 - cos t
// for tiny t. The methods then report that the going is rough, and the noise is assumed instead:
// from the size that y has had, and from the size that F will have.
type roughness struct {
	noise  []float64 // a sample, with its sign
	grain  []float64 // the noise assumed
	level  float64   // the floor assumed, relative to each component's peak
	rough  int       // reviews that found the going rough, less those that did not
	probes int
}

const (
	// jitter is the relative displacement of y in probe: large enough to reshuffle F's rounding
	// errors, while its square is lost in them.
	jitter = 0x1p-36
	// lopsided is the ratio of the two displacements. Equal ones would be rounded alike.
	lopsided = 13. / 21

	// cramped is the step, in least steps, below which noise excuses only small errors. Near a pole
	// the rounding of t makes F as noisy as it is large, and would excuse stepping across.
	cramped = 0x1p12

	roughLevel = 16 * eps
	roughGrain = 16 * eps
	// fading is the factor on the assumed noise at a review that finds nothing rough.
	fading = 0x1p-6
)

// probe samples the rounding error in f = F(t, y), as a second difference of F between two points
// on either side. The least change between any two of the three bounds it, so that a jump nearby is
// not taken for noise. h is the step in use, and slip the rounding of its times, in units of their
// last place.
func (s *state) probe(t, slip, h float64, y, f []float64) {
	up, down, z := s.work[0], s.work[1], s.work[2]
	s.probes += s.N
	ulp := eps * math.Float64frombits(math.Float64bits(t)&(0x7ff<<52))
	for i, y := range y[:s.N] {
		z[i] = y + jitter*scatter(s.probes+i)*y
	}
	s.eval(up, t+(21+slip)*ulp, z)
	for i, y := range y[:s.N] {
		z[i] = y - lopsided*(z[i]-y)
	}
	s.eval(down, t-13*ulp, z)
	for i, f := range f[:s.N] {
		a, b := lopsided*(up[i]-f), down[i]-f
		bound := min(math.Abs(a), math.Abs(b), math.Abs(up[i]-down[i]))
		// A sample of zero is chance, or a staircase: the last one stands.
		if noise := clamp(2*(a+b), -bound, bound); noise != 0 && isFinite(noise) {
			s.noise[i] = noise
		}
		if math.Abs(s.noise[i]) < s.grain[i] {
			s.noise[i] = s.grain[i]
		}
		if h < cramped*s.minStep() {
			limit := lenientLevel / adamsNoise * s.peak[i] / h
			s.noise[i] = clamp(s.noise[i], -limit, limit)
		}
	}
}

// review is called every so many steps, the last of length h, with whether they were rough.
func (s *state) review(rough bool, h float64) {
	if rough {
		s.rough = min(s.rough+1, 64)
		s.level = roughLevel
		s.assumeGrain(math.Ldexp(h, 6*s.rough))
	} else if s.rough = max(s.rough-1, 0); s.level > 0 {
		s.fade(fading)
	}
	for i, size := range s.coming[:s.N] {
		if math.Abs(s.y[i]) > 0x1p-24*size {
			s.coming[i] = size / 4 // it was too large a guess, or is about to be reached
		}
	}
	s.refloor()
}

// assumeGrain takes F's terms to be as large as F itself becomes within the horizon.
func (s *state) assumeGrain(horizon float64) {
	f := s.work[0]
	for _, share := range [2]float64{1, lopsided} {
		s.eval(f, s.t+share*min(horizon, s.end-s.t), s.y)
		for i, f := range f[:s.N] {
			if isFinite(f) {
				s.grain[i] = larger(s.grain[i], roughGrain*math.Abs(f))
			}
		}
	}
}

func (s *state) fade(factor float64) {
	if s.level *= factor; s.level < depth {
		s.level, factor = 0, 0
	}
	for i, grain := range s.grain {
		if s.grain[i] *= factor; s.noise[i] == grain {
			s.noise[i] = s.grain[i]
		}
	}
}

// smoothen forgets what was assumed.
func (s *state) smoothen() {
	s.rough = 0
	s.fade(0)
}
