package lowrank

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/chebgo/chebgo/internal/trial"
)

// A term is a function on the unit box whose mean is known in closed form.
type term struct {
	at      func(t Point) float64
	mean    float64
	feature Point // where it most needs checking
	name    string
}

func logUniform(rng *rand.Rand, lo, hi float64) float64 { return lo * math.Pow(hi/lo, rng.Float64()) }

func randomPoint(rng *rand.Rand, dims int, radius float64) (p Point) {
	for axis := range dims {
		p[axis] = radius * (2*rng.Float64() - 1)
	}
	return p
}

func flat(*rand.Rand, int) term {
	return term{at: func(Point) float64 { return 1 }, mean: 1, name: "1"}
}

// wave is a damped plane wave, of rank 2.
func wave(rng *rand.Rand, dims int) term {
	frequency := logUniform(rng, 1, [...]float64{2: 60, 3: 12}[dims])
	k, damping, phase := randomPoint(rng, dims, frequency), randomPoint(rng, dims, logUniform(rng, 1e-9, 1)), 7*rng.Float64()
	mean := cmplx.Rect(1, phase)
	for axis := range dims {
		z := complex(damping[axis], k[axis])
		mean *= cmplx.Sinh(z) / z
	}
	return term{mean: real(mean), name: fmt.Sprintf("wave%.3g", k), at: func(t Point) float64 {
		return math.Exp(dot(damping, t)) * math.Cos(dot(k, t)+phase)
	}}
}

// bump is a Gaussian anywhere in the box, as narrow as the default probes can see.
func bump(rng *rand.Rand, dims int) term {
	k, centre, mean := logUniform(rng, 1, [...]float64{2: 2e4, 3: 2e3}[dims]), randomPoint(rng, dims, 1), 1.0
	for _, c := range centre[:dims] {
		mean *= math.Sqrt(math.Pi/k) / 4 * (math.Erf(math.Sqrt(k)*(1-c)) + math.Erf(math.Sqrt(k)*(1+c)))
	}
	return term{mean: mean, feature: centre, name: fmt.Sprintf("bump(%.3g)", k), at: func(t Point) float64 {
		d := Point{t[0] - centre[0], t[1] - centre[1], t[2] - centre[2]}
		return math.Exp(-k * dot(d, d))
	}}
}

// tiltedBump is a Gaussian of high rank, well inside the box.
func tiltedBump(rng *rand.Rand, dims int) term {
	k, centre, shear := logUniform(rng, 400, [...]float64{2: 8e3, 3: 1e3}[dims]), randomPoint(rng, dims, 0.5), 2*rng.Float64()-1
	mean := math.Pow(math.Sqrt(math.Pi/k)/2, float64(dims))
	return term{mean: mean, feature: centre, name: fmt.Sprintf("tilted(%.3g)", k), at: func(t Point) float64 {
		d := Point{t[0] - centre[0] + shear*(t[1]-centre[1]), t[1] - centre[1], t[2] - centre[2]}
		return math.Exp(-k * dot(d, d))
	}}
}

// chirp is odd, and has ridges along hyperbolas.
func chirp(rng *rand.Rand, dims int) term {
	k := logUniform(rng, 1, [...]float64{2: 50, 3: 8}[dims])
	return term{name: fmt.Sprintf("chirp(%.3g)", k), at: func(t Point) float64 {
		return math.Sin(k * t[0] * (t[1] + t[2]/2))
	}}
}

// front is odd, and has poles near the box.
func front(rng *rand.Rand, dims int) term {
	k := randomPoint(rng, dims, logUniform(rng, 0.5, [...]float64{2: 8, 3: 1.5}[dims]))
	return term{name: fmt.Sprintf("front%.3g", k), at: func(t Point) float64 { return math.Tanh(dot(k, t)) }}
}

// lattice is periodic, with many peaks of one height.
func lattice(rng *rand.Rand, dims int) term {
	most := [...]int{2: 12, 3: 4}[dims]
	m, n, shift := float64(1+rng.IntN(most)), float64(1+rng.IntN(most)), rng.Float64()
	return term{name: fmt.Sprintf("lattice(%v,%v)", m, n), at: func(t Point) float64 {
		return math.Sin(m*math.Pi*(t[0]+shift)) * math.Exp(math.Cos(n*math.Pi*t[1]+math.Pi*t[2])-1)
	}}
}

func dot(p, q Point) float64 { return p[0]*q[0] + p[1]*q[1] + p[2]*q[2] }

// A sample is a random sum of terms, of any size, on a random box.
type sample struct {
	terms   []term
	weights []float64
	axes    []Axis
	tol     float64
}

func randomSample(rng *rand.Rand, dims int) (s sample) {
	kinds, periodic := []func(*rand.Rand, int) term{flat, wave, wave, bump, bump, tiltedBump, chirp, front, lattice}, rng.IntN(8) == 0
	if periodic {
		kinds = kinds[len(kinds)-1:]
	}
	scale := []float64{1, 1, 1e-200, 1e200, 37}[rng.IntN(5)]
	for i := range 1 + rng.IntN(3) {
		next, weight := kinds[rng.IntN(len(kinds))](rng, dims), scale*(0.5+rng.Float64())*signs[rng.IntN(2)]
		if i > 0 && next.feature == (Point{}) && rng.IntN(2) == 0 {
			weight *= logUniform(rng, 1e-10, 1) // tips the balance between peaks
		}
		s.terms, s.weights = append(s.terms, next), append(s.weights, weight)
	}
	for range dims {
		half := []float64{1, 1, 1e-7, 3e5, math.Pi}[rng.IntN(5)]
		mid := half * []float64{0, 0, 1, -1.7}[rng.IntN(4)]
		s.axes = append(s.axes, Axis{mid - half, mid + half, periodic && rng.IntN(4) > 0})
	}
	if rng.IntN(8) == 0 && !slices.ContainsFunc(s.terms, func(u term) bool { return u.feature != Point{} }) {
		s.tol = logUniform(rng, 1e-11, 1e-4)
	}
	return s
}

func (s sample) at(x Point) (sum float64) {
	var t Point
	for axis, ax := range s.axes {
		t[axis] = ax.toUnit(x[axis])
	}
	for i, u := range s.terms {
		sum += s.weights[i] * u.at(t)
	}
	return sum
}

func (s sample) String() (text string) {
	for i, u := range s.terms {
		text += fmt.Sprintf("%+.3g·%s ", s.weights[i], u.name)
	}
	return fmt.Sprintf("%son %v, tolerance %g", text, s.axes, s.tol)
}

func batchOf(f func(Point) float64) Batch {
	return func(dst []float64, coords [maxDims][]float64) {
		for i := range dst {
			var x Point
			for axis, xs := range coords {
				if xs != nil {
					x[axis] = xs[i]
				}
			}
			dst[i] = f(x)
		}
	}
}

// compassSearch climbs sign·s from t without derivatives, as a check that shares nothing with climb.
func (s sample) compassSearch(sign float64, t Point) float64 {
	best := sign * s.at(fromUnit(s.axes, t))
	for step, moves := 0.02, 0; step > 1e-8 && moves < 100; moves++ {
		before := best
		for direction := range 2 * len(s.axes) {
			next := t
			next[direction/2] = max(-1, min(1, t[direction/2]+signs[direction%2]*step))
			if height := sign * s.at(fromUnit(s.axes, next)); height > best {
				best, t = height, next
			}
		}
		if best == before {
			step /= 3
		}
	}
	return sign * best
}

// judge returns the largest errors in f's values, mean and extrema, relative to its size.
func (s sample) judge(f *Tucker, rng *rand.Rand) (values, mean, extrema float64) {
	dims := len(s.axes)
	lo, hi := f.Min(), f.Max()
	extrema = max(math.Abs(s.at(lo.Place)-lo.Value), math.Abs(s.at(hi.Place)-hi.Value))
	for i := range 300 {
		t := randomPoint(rng, dims, 1)
		if i%2 == 0 {
			feature, offset := s.terms[i/2%len(s.terms)].feature, randomPoint(rng, dims, logUniform(rng, 1e-3, 0.3))
			for axis := range dims {
				t[axis] = max(-1, min(1, feature[axis]+offset[axis]))
			}
		}
		x := fromUnit(s.axes, t)
		values = max(values, math.Abs(f.At(x)-s.at(x)))
		if i < 60 {
			extrema = max(extrema, lo.Value-s.compassSearch(-1, t), s.compassSearch(1, t)-hi.Value)
		}
	}
	mean = f.Mean()
	for i, u := range s.terms {
		mean -= s.weights[i] * u.mean
	}
	size := max(-lo.Value, hi.Value)
	return values / size, math.Abs(mean) / size, extrema / size
}

func tryRandomFunction(dims int) func(*rand.Rand) (trial.Verdict, string) {
	return func(rng *rand.Rand) (trial.Verdict, string) {
		s := randomSample(rng, dims)
		f, err := New(batchOf(s.at), s.axes, Config{Tol: s.tol})
		if err != nil {
			return trial.Refused, fmt.Sprintf("%v: %v", s, err)
		}
		tol := max(s.tol, 1e-12)
		if values, mean, extrema := s.judge(f, rng); !(values <= tol && mean <= tol && extrema <= tol) {
			return trial.Wrong, fmt.Sprintf("%v: errors %.1e in values, %.1e in the mean, %.1e in the extrema", s, values, mean, extrema)
		}
		return trial.Right, ""
	}
}

func TestPropertyTwoVariables(t *testing.T)   { trial.Run(t, 25, 0.01, tryRandomFunction(2)) }
func TestPropertyThreeVariables(t *testing.T) { trial.Run(t, 6, 0.01, tryRandomFunction(3)) }
