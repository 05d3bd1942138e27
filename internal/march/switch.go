package march

import (
	"math"

	"github.com/chebgo/chebgo/internal/lanes"
)

const (
	// The evidence needed to leave each method: signs of stiffness in Adams, and steps in a row
	// without it in the others. It doubles with every return to Adams.
	stiffSigns, calmBDFSteps, calmSpectralSteps = 3, 24, 6
	maxPatience                                 = 1 << 10

	// On stiff problems collocation is faster than BDF below these tolerances, as measured by package
	// ivp's benchmarks. Its factors are eight complex ones a step, which a wide band cannot afford.
	spectralBelowSmall, spectralBelowLarge = 1e-4, 1e-6
	smallSystem, spectralBand              = 16, 100
	// vectorBelow is the tolerance below which collocation beats Adams' formulas even without
	// stiffness, if F takes all the stages at once. Adams then only finds the first step.
	vectorBelow = 1e-8

	// calmSpectral is the h·|λ| below which an explicit method covers a collocation step cheaply.
	calmSpectral = 3
	// strainedSteps is how many steps Picard's iteration may hold back before Newton's takes over.
	strainedSteps = 2
)

// considerSwitch ends the running method if another would now do better.
func (m *Marcher) considerSwitch() {
	next := m.running
	switch m.running {
	case Adams:
		if m.adams.stiffness >= stiffSigns*m.patience {
			if next = BDF; m.suitsSpectral() {
				next, m.collocation().stiff = Spectral, true
			}
		} else if m.adams.steps%handOver == 0 && m.prefersStages() {
			next = Spectral
		}
		m.h = 16 * m.adams.h
	case BDF:
		if m.bdf.calm >= calmBDFSteps*m.patience {
			next = Adams
		}
	case Spectral:
		if m.spectral.calm >= calmSpectralSteps*m.patience && !m.prefersStages() {
			next = Adams
		}
	}
	if next == m.running || m.t >= m.end {
		return
	}
	if next == Adams {
		m.patience = min(2*m.patience, maxPatience)
	}
	m.running, m.next = Auto, next
	m.smoothen()
	m.Switches++
}

// handOver is the number of steps after which Adams has about found its stride.
const handOver = lanes.MaxOrder

func (m *Marcher) suitsSpectral() bool {
	below := spectralBelowLarge
	if m.N <= smallSystem {
		below = spectralBelowSmall
	}
	return m.tightest() < below && m.Band.skew(m.N) <= spectralBand && m.affordsNewton()
}

// prefersStages reports whether collocation is the faster even where nothing is stiff.
func (m *Marcher) prefersStages() bool {
	if m.Stages == nil || !m.suitsSpectral() {
		return false
	}
	// The stages' times are rounded, which far from t = 0 is noise that Adams' exact ones are free of.
	tol := m.tightest()
	return tol < vectorBelow && eps*math.Abs(m.t) < tol*m.span
}

// tightest is the least tolerance that any component has, relative to its peak.
func (m *Marcher) tightest() float64 {
	tol := 1.0
	for i, rel := range m.rel[:m.N] {
		tol = min(tol, larger(rel, m.abs[i]/m.peak[i]))
	}
	return tol
}

func (s *state) affordsNewton() bool { return shiftedFits(s.Band, s.N) }

// chooseIteration changes between Picard's iteration and Newton's after a step of h, from which
// the tail alone would allow the given growth.
func (c *spectral) chooseIteration(h, growth float64) {
	if c.stiff {
		if c.calm++; !c.jacobian.isCalm(h, calmSpectral, c.unit) {
			c.calm = 0
		}
		c.stiff, c.strain = c.calm < 2, 0
		return
	}
	if c.headroom < 0.3 && growth > c.headroom+0.3 {
		c.strain, c.calm = c.strain+1, 0
	} else {
		c.strain, c.calm = max(c.strain-1, 0), c.calm+1
	}
	c.stiff = c.strain >= strainedSteps && c.affordsNewton()
}
