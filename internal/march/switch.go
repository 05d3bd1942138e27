package march

const (
	// The evidence needed to leave each method: signs of stiffness in Adams, and steps in a row
	// without it in the others. It doubles with every return to Adams.
	stiffSigns, calmBDFSteps, calmSpectralSteps = 3, 24, 6
	maxPatience                                 = 1 << 10

	// Measured in BenchmarkStiffMethods: collocation is the faster below spectralBelow for a small
	// system. Its factors are eight complex ones in every step, which a wide band cannot afford.
	spectralBelow = 1e-5
	spectralBand  = 100
)

// considerSwitch ends the running method if the problem has changed its nature.
func (m *Marcher) considerSwitch() {
	switch {
	case m.running == Adams && m.adams.stiffness >= stiffSigns*m.patience:
		m.next, m.h = m.stiffMethod(), 16*m.adams.h
	case m.running == BDF && m.bdf.calm >= calmBDFSteps*m.patience,
		m.running == Spectral && m.spectral.countCalm() >= calmSpectralSteps*m.patience:
		m.next, m.patience = Adams, min(2*m.patience, maxPatience)
	default:
		return
	}
	if m.t < m.end {
		m.running, m.level = Auto, 0
		m.Switches++
	}
}

func (m *Marcher) stiffMethod() Method {
	tol := m.rel[0]
	for i, rel := range m.rel[:m.N] {
		tol = min(tol, larger(rel, m.abs[i]/m.peak[i]))
	}
	if tol < spectralBelow && m.Band.skew(m.N) <= spectralBand && shiftedFits(m.Band, m.N) {
		return Spectral
	}
	return BDF
}

// countCalm brings calm up to date after a step, and returns it.
func (c *spectral) countCalm() int {
	if c.calm++; !(c.jacobian.radius(c.previous, c.unit) < calmSpectral) {
		c.calm = 0
	}
	return c.calm
}
