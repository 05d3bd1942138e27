package chop

// Decision shows how a cutoff was reached, for plots and for the curious.
type Decision struct {
	// Envelope holds, for each degree, the largest magnitude from there on, relative to the largest
	// of all. It is zero for a series of zeros, and holds NaN for one that is not finite.
	Envelope []float64
	// PlateauPoint counts the coefficients in front of the plateau; it is len(Envelope) if there is
	// none. The standard rule moves from there to the elbow of the envelope, in either direction.
	PlateauPoint int
	// Cutoff is the number of coefficients to keep.
	Cutoff int
	// Resolved reports whether Cutoff is less than the length of the series.
	Resolved bool
}

// Explain returns the decision of [Standard] with its reasons.
func Explain(coeffs []float64, tol float64) Decision { return StandardRule.Explain(coeffs, tol) }

// Explain returns the decision of [Rule.Cutoff] with its reasons. For a complex series, pass the
// magnitudes of the coefficients.
func (r Rule) Explain(coeffs []float64, tol float64) Decision {
	e := envelopeOf(make([]float64, len(coeffs)), coeffs)
	plateau, cutoff := r.decide(e, tol)
	if top := largest(e); top != 0 {
		for k := range e {
			e[k] /= top
		}
	}
	return Decision{Envelope: e, PlateauPoint: plateau, Cutoff: cutoff, Resolved: cutoff < len(e)}
}
