package cheb_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/chebgo/chebgo/cheb"
)

// A frame places the unit interval, in u, somewhere on the x axis.
type frame struct{ a, b float64 }

func randomFrame(rng *rand.Rand) frame {
	width := []float64{1, 2, logUniform(rng, 0.1, 10), logUniform(rng, 1e-12, 1e12)}[rng.IntN(4)]
	a := width * []float64{0, -0.5, -1, uniform(rng, -3, 3), uniform(rng, -1000, 1000)}[rng.IntN(5)]
	return frame{a, a + width}
}

func (f frame) width() float64      { return f.b - f.a }
func (f frame) u(x float64) float64 { return (x - f.a) / f.width() }
func (f frame) x(u float64) float64 { return min(f.a+u*f.width(), f.b) }

// ulp returns the rounding of x, in units of u.
func (f frame) ulp() float64 { return eps * max(math.Abs(f.a), math.Abs(f.b)) / f.width() }

func uniform(rng *rand.Rand, lo, hi float64) float64 { return lo + (hi-lo)*rng.Float64() }

func logUniform(rng *rand.Rand, lo, hi float64) float64 {
	return math.Exp(uniform(rng, math.Log(lo), math.Log(hi)))
}

// A term is a function on [0, 1] of about unit size, with its integral in closed form.
type term struct {
	name     string
	at       real1
	integral float64
	slope    float64 // bounds the derivative, away from edges
}

func smoothTerm(rng *rand.Rand, sharpest float64) term {
	k, c := logUniform(rng, 1, sharpest), rng.Float64()
	across := func(primitive real1) float64 { return (primitive(k*(1-c)) - primitive(-k*c)) / k }
	shapes := []term{
		{"cos", math.Cos, across(math.Sin), k},
		{"runge", func(s float64) float64 { return 1 / (1 + s*s) }, across(math.Atan), k},
		{"tanh", math.Tanh, across(func(s float64) float64 { return math.Abs(s) + math.Log1p(math.Exp(-2*math.Abs(s))) }), k},
		{"gauss", func(s float64) float64 { return math.Exp(-s * s) }, across(math.Erf) * math.SqrtPi / 2, k},
	}
	shape := shapes[rng.IntN(len(shapes))]
	return term{fmt.Sprintf("%s(%g(u-%g))", shape.name, k, c), func(u float64) float64 { return shape.at(k * (u - c)) }, shape.integral, k}
}

func periodicTerm(rng *rand.Rand) term {
	k, phase, r := 2*math.Pi*float64(1+rng.IntN(6)), uniform(rng, 0, 7), uniform(rng, 0, 0.8)
	// The Poisson kernel has the mean 1 before it is scaled to a peak of 1.
	at := func(u float64) float64 { return (1 - r) * (1 - r) / (1 - 2*r*math.Cos(k*u+phase) + r*r) }
	return term{fmt.Sprintf("poisson(%g, %gu+%g)", r, k, phase), at, (1 - r) / (1 + r), k / (1 - r)}
}

// edgeTerm has a jump at c in the derivative of the given order.
func edgeTerm(c float64, order int) term {
	n := float64(order)
	at := func(u float64) float64 { return step(u >= c) * math.Pow(u-c, n) }
	return term{fmt.Sprintf("(u-%g)+^%d", c, order), at, math.Pow(1-c, n+1) / (n + 1), n}
}

func rootTerm(rng *rand.Rand) term {
	α, c := []float64{0.5, 1.5, uniform(rng, 0.45, 3)}[rng.IntN(3)], []float64{0, 1, rng.Float64()}[rng.IntN(3)]
	at := func(u float64) float64 { return math.Pow(math.Abs(u-c), α) }
	return term{fmt.Sprintf("|u-%g|^%g", c, α), at, (math.Pow(c, α+1) + math.Pow(1-c, α+1)) / (α + 1), 30}
}

func (t term) plus(weight float64, other term) term {
	return term{
		fmt.Sprintf("%s%+g·%s", t.name, weight, other.name),
		func(u float64) float64 { return t.at(u) + weight*other.at(u) },
		t.integral + weight*other.integral, t.slope + other.slope,
	}
}

func randomWeight(rng *rand.Rand) float64 {
	return []float64{uniform(rng, -1, 1), logUniform(rng, 1e-6, 1)}[rng.IntN(2)]
}

// A specimen is a random function with the options to build it.
type specimen struct {
	term
	frame
	amplitude float64
	opts      cheb.Options
	edges     []float64 // in u
}

func (s specimen) value(x float64) float64 { return s.amplitude * s.at(s.u(x)) }

func (s specimen) build() (*cheb.Fun, error) { return cheb.New(s.value, s.a, s.b, &s.opts) }

func (s specimen) String() string {
	return fmt.Sprintf("%g·(%s) on [%v, %v] with %+v", s.amplitude, s.name, s.a, s.b, s.opts)
}

type kind int

const (
	smoothKind kind = iota
	periodicKind
	givenKind
	splitKind
	singularKind
	gradedKind
	kindCount
)

func randomSpecimen(rng *rand.Rand, k kind, on frame, sharpest float64) specimen {
	s := specimen{term: smoothTerm(rng, 10), frame: on, amplitude: 1}
	switch k {
	case smoothKind:
		s.term = s.plus(randomWeight(rng), smoothTerm(rng, sharpest))
	case periodicKind:
		s.term, s.opts.Periodic = periodicTerm(rng).plus(randomWeight(rng), periodicTerm(rng)), true
	case givenKind, splitKind:
		s.term, s.opts.Split = s.plus(randomWeight(rng), smoothTerm(rng, sharpest)), k == splitKind
		for range 1 + rng.IntN(4) {
			c := uniform(rng, 0.001, 0.999)
			s.term, s.edges = s.plus(randomWeight(rng), edgeTerm(c, rng.IntN(4))), append(s.edges, c)
		}
		for _, c := range slices.Sorted(slices.Values(s.edges)) {
			if k == givenKind {
				s.opts.Breakpoints = append(s.opts.Breakpoints, on.x(c))
			}
		}
	case singularKind:
		α, β := []float64{-0.5, 0.5, uniform(rng, -0.7, 2)}[rng.IntN(3)], []float64{0, 0, -0.5, 0.25}[rng.IntN(4)]
		beta := func(α float64) float64 { return math.Gamma(α+1) * math.Gamma(β+1) / math.Gamma(α+β+2) }
		tilt := uniform(rng, -0.9, 3)
		s.term = term{
			fmt.Sprintf("u^%g (1-u)^%g (1+%gu)", α, β, tilt),
			func(u float64) float64 { return math.Pow(u, α) * math.Pow(1-u, β) * (1 + tilt*u) },
			beta(α) + tilt*beta(α+1), 1000,
		}
		if s.opts.FindExponents = rng.IntN(2) == 0; !s.opts.FindExponents {
			s.opts.Exponents = [][2]float64{{α, β}}
		}
	case gradedKind:
		s.term, s.opts.Split = s.plus(randomWeight(rng), rootTerm(rng)), true
	}
	return s
}

// A planting is a function with known roots: at ends, at breakpoints and inside, some multiple.
type planting struct {
	frame
	envelope      term
	amplitude     float64
	roots, orders []float64
	opts          cheb.Options
}

func randomPlanting(rng *rand.Rand, sharpest float64) planting {
	p := planting{frame: randomFrame(rng), envelope: smoothTerm(rng, sharpest), amplitude: logUniform(rng, 1e-100, 1e100)}
	for slot := range 6 {
		x := p.x((float64(slot) + uniform(rng, -0.2, 0.2)) / 5)
		if slot == 0 || slot == 5 {
			x = []float64{p.a, p.b}[slot/5]
		} else if rng.IntN(3) == 0 {
			p.opts.Breakpoints = append(p.opts.Breakpoints, x)
		}
		if rng.IntN(2) == 0 {
			p.roots, p.orders = append(p.roots, x), append(p.orders, []float64{1, 1, 1, 2, 2, 3}[rng.IntN(6)])
		}
	}
	return p
}

func (p planting) value(x float64) float64 {
	product := p.amplitude * (2 + p.envelope.at(p.u(x)))
	for i, root := range p.roots {
		product *= math.Pow(math.Sin(2*(x-root)/p.width()), p.orders[i])
	}
	return product
}

func (p planting) String() string {
	return fmt.Sprintf("roots %v of orders %v times %s on %v, breakpoints %v", p.roots, p.orders, p.envelope.name, p.frame, p.opts.Breakpoints)
}
