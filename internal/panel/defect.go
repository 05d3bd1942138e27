package panel

import (
	"math"

	"github.com/chebgo/chebgo/internal/dense"
)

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
	return s.residualAt(p, current, &p.grid.checks)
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
