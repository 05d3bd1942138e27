package panel

import (
	"math"
	"slices"

	"github.com/chebgo/chebgo/internal/dense"
	"github.com/chebgo/chebgo/internal/vec"
)

// noise is a fixed sequence of numbers in [-1, 1] with no pattern that an operator could share.
type noise uint64

func newNoise() noise { return 0x2545f4914f6cdd1d }

func (n *noise) next() float64 {
	*n = *n*6364136223846793005 + 1442695040888963407
	return float64(int64(*n)) * 0x1p-63
}

// defect evaluates the equations between the nodes and the conditions afresh, and returns the
// relative size of the correction that they call for.
func (s *Solver) defect() (float64, error) {
	s.read(current, atChecks)
	conditions, err := s.evalConditions(false)
	if err != nil {
		return unknown, err
	}
	return s.propagate(s.offGridResidual, conditions)
}

// offGrid evaluates a residual at a panel's check points.
type offGrid func(*panel) []float64

func (s *Solver) offGridResidual(p *panel) []float64 {
	return s.residual(s.inputs(p, current, &p.grid.checks))
}

// propagate returns the relative size of the correction that cancels the given residuals and the
// current solution's jumps.
func (s *Solver) propagate(sample offGrid, conditions []float64) (float64, error) {
	for _, p := range s.panels {
		residual, err := s.defectOn(p, sample)
		if err != nil {
			return unknown, err
		}
		s.load(p, residual, p.z[current])
		p.loaded = false
	}
	s.solveLoaded(spare, conditions)
	return s.relativeSize(spare), nil
}

// seamShare is about the gap between a panel's end and its first node, over that node's weight.
const seamShare = 0.4

// defectOn returns the residual between p's nodes, interpolated to the nodes. Of a resolved solution
// that leaves almost nothing, because its residual is a multiple of the polynomial with those zeros.
func (s *Solver) defectOn(p *panel, sample offGrid) ([]float64, error) {
	n, w := s.n, &s.scratch
	sampled := sample(p)
	for i := range s.Orders {
		row, atNodes := sampled[i*(n+3):(i+1)*(n+3)], w.values[:n+2]
		if err := s.checkFinite(row[:n+1], "the equation"); err != nil {
			return nil, err
		}
		dense.MulVecT(atNodes, p.grid.fromChecks, row[:n+1])
		// A jump can hide between the outermost points and the end. At breakpoints none is expected,
		// and a singularity is allowed.
		if seam := row[n+1] - atNodes[n]; p.a != p.from && finite(seam) {
			atNodes[0] += seamShare * seam
		}
		if seam := row[n+2] - atNodes[n+1]; p.b != p.to && finite(seam) {
			atNodes[n-1] += seamShare * seam
		}
		copy(w.sum[i*n:], atNodes[:n])
	}
	return w.sum[:len(s.Orders)*n], nil
}

// blame sets each panel's priority to an estimate of the relative error that its defect causes.
func (s *Solver) blame(sample offGrid) (worst float64) {
	s.clearMarks()
	for _, p := range s.panels {
		residual, err := s.defectOn(p, sample)
		if err != nil || !s.canSplit(p) {
			continue
		}
		for i := range s.Orders {
			for node, w := range p.grid.nodes.weights {
				if r := residual[i*s.n+node]; r != 0 {
					p.priority += w * p.width() * math.Abs(r) * s.influence(p, i, node)
				}
			}
		}
		p.priority += s.quadratureBlame(p)
		worst = max(worst, p.priority)
	}
	return worst
}

// influence estimates the relative response to a unit point source in equation i at a node: spread
// over whichever length the operator resists least.
func (s *Solver) influence(p *panel, i, node int) float64 {
	var terms [MaxOrder + 1]float64
	for j := range s.Orders {
		for _, entry := range s.blocks[i*len(s.Orders)+j] {
			terms[s.jet[s.entries[entry].In].order] += math.Abs(p.partials[entry*s.n+node]) * s.scale[j]
		}
	}
	least := math.Inf(1)
	for length := s.length; length > p.width()/32; length /= 16 {
		resistance := 0.0
		for d := s.highest; d >= 0; d-- {
			resistance = resistance/length + terms[d]
		}
		least = min(least, resistance*length)
	}
	if least == 0 {
		return 0
	}
	return 1 / least
}

// quadratureBlame is the relative difference that the two sets of points make to the integrals.
func (s *Solver) quadratureBlame(p *panel) (blame float64) {
	if len(s.Integrands) == 0 {
		return 0
	}
	fine, coarse := make([]float64, len(s.Integrands)), make([]float64, len(s.Integrands))
	s.integrate(fine, p, current, &p.grid.checks)
	s.integrate(coarse, p, current, &p.grid.nodes)
	for k := range fine {
		if difference := math.Abs(fine[k] - coarse[k]); difference > 0 {
			blame += difference / max(math.Abs(s.readings.integrals[k]), math.Abs(fine[k]), math.Abs(coarse[k]), s.readings.integralTerms[k])
		}
	}
	return blame
}

// perturb sets the spare vector to the change in vector v that rounding errors in the equations,
// the joints and the conditions could bring about. With shiftX, the rounding of the nodes counts too.
func (s *Solver) perturb(v vector, shiftX bool) {
	// Where nodes cannot follow a mode, exponentially small couplings are not what they should be.
	// Nothing may then hang on them, however small the solution is locally.
	everywhere := false
	for _, p := range s.panels {
		everywhere = everywhere || p.stiff
	}
	signs := newNoise()
	clear(s.readings.integralTerms)
	for _, p := range s.panels {
		in := s.inputs(p, v, &p.grid.nodes)
		bounds := s.inputBounds(p, in, everywhere)
		residual := s.roundingOn(p, in, bounds, &signs)
		if shiftX {
			s.addNodeRounding(residual, in, &signs)
		}
		s.load(p, residual, nil)
		p.loaded = false
		for i, d := range s.jet {
			if d.end >= 0 {
				p.source[d.end] += eps * bounds[i] * signs.next()
			}
		}
		for _, k := range p.points {
			s.readings.values[k] = bounds[s.readings.all[k].Index]
		}
	}
	s.solveLoaded(spare, s.conditionRounding(v, &signs))
}

// inputBounds returns the size at which each input is rounded on p.
func (s *Solver) inputBounds(p *panel, in [][]float64, everywhere bool) []float64 {
	bounds := s.scratch.bounds
	for i, row := range in[:s.X()] {
		bounds[i] = vec.MaxAbs(row)
	}
	for j, m := range s.Orders {
		least := p.top[j]
		if everywhere {
			least = s.scale[j]
		}
		for d := range m + 1 {
			bounds[s.Derivative(j, d)] = max(bounds[s.Derivative(j, d)], least)
			least /= s.length
		}
	}
	return bounds
}

// roundingOn returns a residual such as rounding leaves on p. It has a scattered part, and a
// systematic one as from coefficients that are all off the same way, which does not average out.
func (s *Solver) roundingOn(p *panel, in [][]float64, bounds []float64, signs *noise) []float64 {
	n, functions := s.n, len(s.Orders)
	residual, terms := s.scratch.sum[:functions*n], s.scratch.residual[:functions*n]
	clear(residual)
	clear(terms)
	for entry, e := range s.entries {
		partial := s.partial(p, entry)
		if e.Out >= functions {
			s.readings.integralTerms[e.Out-functions] += vec.MaxAbs(partial) * bounds[e.In] * p.width()
			continue
		}
		bias := eps
		if e.In < len(s.jet) {
			bias /= float64(1 + 2*s.jet[e.In].order)
		}
		r, size, input, bound := residual[e.Out*n:][:n], terms[e.Out*n:][:n], in[e.In][:n], eps*bounds[e.In]
		for i, a := range partial[:n] {
			r[i] += bias * a * input[i]
			size[i] += math.Abs(a) * bound
		}
	}
	for i, size := range terms {
		residual[i] += size * signs.next()
	}
	return residual
}

// addNodeRounding adds the change in the residual when the nodes move by a rounding error.
func (s *Solver) addNodeRounding(residual []float64, in [][]float64, signs *noise) {
	before := slices.Clone(s.residual(in))
	xs := in[s.X()]
	for i, x := range xs {
		xs[i] = math.Nextafter(x, xs[len(xs)/2])
	}
	for i, after := range s.residual(in) {
		if change := after - before[i]; finite(change) {
			residual[i] += change * signs.next() / 2
		}
	}
}

// conditionRounding returns residuals such as rounding leaves in the conditions. The values of the
// point readings hold their bounds.
func (s *Solver) conditionRounding(v vector, signs *noise) []float64 {
	r := &s.readings
	residuals := r.rounding
	clear(residuals)
	for k, reading := range r.all {
		size := r.values[k]
		switch reading.Source {
		case FromIntegral:
			size = r.integralTerms[reading.Index]
		case FromConstant:
			size = s.constants[v][reading.Index]
		}
		residuals[r.condition[k]] += eps * math.Abs(r.gradient[k]*size)
	}
	for c := range residuals {
		sign := signs.next()
		residuals[c] *= (sign + math.Copysign(1, sign)) / 2
	}
	return residuals
}
