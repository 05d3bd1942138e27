package series

import "math"

// Derivative returns factor times the derivative with respect to t.
func (s Series) Derivative(factor float64) Series {
	if !s.Periodic {
		d := make([]float64, max(1, len(s.C)-1))
		differentiate(d, s.C, factor)
		return Series{C: d}
	}
	d := make([]float64, len(s.C))
	for k := 1; 2*k < len(d); k++ {
		rate := factor * math.Pi * float64(k)
		d[2*k-1], d[2*k] = rate*s.C[2*k], -rate*s.C[2*k-1]
	}
	return Series{C: d, Periodic: true}
}

// differentiate writes the len(c)-1 Chebyshev coefficients of factor times the derivative to d.
func differentiate(d, c []float64, factor float64) {
	next, afterNext := 0.0, 0.0
	for k := len(c) - 1; k > 0; k-- {
		next, afterNext = afterNext+2*float64(k)*c[k], next
		d[k-1] = factor * next
	}
	d[0] /= 2
}

// Antiderivative returns factor times the integral from -1 to t. For a Fourier series it leaves
// out the constant term, whose integral is not periodic.
func (s Series) Antiderivative(factor float64) Series {
	r := Series{Periodic: s.Periodic}
	if s.Periodic {
		r.C = make([]float64, len(s.C))
		for k := 1; 2*k < len(s.C); k++ {
			rate := factor / (math.Pi * float64(k))
			r.C[2*k-1], r.C[2*k] = -rate*s.C[2*k], rate*s.C[2*k-1]
		}
	} else {
		r.C = make([]float64, len(s.C)+1)
		for k := 1; k < len(r.C); k++ {
			difference := s.C[k-1]
			if k == 1 {
				difference *= 2
			}
			if k+1 < len(s.C) {
				difference -= s.C[k+1]
			}
			r.C[k] = factor * (difference / float64(2*k))
		}
	}
	r.C[0] = -r.End(Left)
	return r
}

// Mean returns half the integral over [-1, 1].
func (s Series) Mean() float64 {
	if s.Periodic {
		return s.C[0]
	}
	sum := 0.0
	for k := (len(s.C) - 1) &^ 1; k >= 0; k -= 2 {
		sum += s.C[k] / (1 - float64(k)*float64(k))
	}
	return sum
}

// WeightedMean returns half the integral of a Chebyshev series times (1+t)^α (1-t)^β, for
// exponents above -1. The moments of the weight obey a recurrence due to Piessens and Branders.
func (s Series) WeightedMean(α, β float64) float64 {
	logGamma := func(x float64) float64 { v, _ := math.Lgamma(x); return v }
	moment := math.Exp((α+β)*math.Ln2 + logGamma(α+1) + logGamma(β+1) - logGamma(α+β+2))
	next := moment * (α - β) / (α + β + 2)
	sum := 0.0
	for j, c := range s.C {
		sum += c * moment
		k := float64(j + 1)
		moment, next = next, (2*(α-β)*next+(k-α-β-2)*moment)/(α+β+k+2)
	}
	return sum
}

// WeightedAntiderivative returns the Chebyshev series u for which u·(1+t)^(α+1) is the integral of
// s·(1+t)^α from -1, where α > -1. The equation (1+t)u' + (α+1)u = s is triangular, because
// (1+t)·T_k' = k·(T_k + 2T_{k-1} + … + 2T_1 + T_0).
func (s Series) WeightedAntiderivative(α float64) Series {
	u := make([]float64, len(s.C))
	higher := 0.0
	for k := len(u) - 1; k > 0; k-- {
		u[k] = (s.C[k] - 2*higher) / (float64(k) + α + 1)
		higher += float64(k) * u[k]
	}
	u[0] = (s.C[0] - higher) / (α + 1)
	return Series{C: u}
}
