package newton

import "math"

// Outlook is a judgement of a simplified Newton iteration.
type Outlook int

const (
	// Converging asks for another correction.
	Converging Outlook = iota
	// Converged says that the error left is within the tolerance.
	Converged
	// Diverging says that the tolerance is out of reach, and a new start is the cheaper way.
	Diverging
)

// leastRate is the best rate that is believed. The first corrections remove the part of the error
// that the linearisation describes well, and shrink faster than the rest will.
const leastRate = 0.02

// Contraction judges a simplified Newton iteration, which keeps one linearisation throughout and so
// converges linearly. With the rate θ, the error after a correction is θ/(1 - θ) times its size
// (Hairer and Wanner, Solving Ordinary Differential Equations II, section IV.8).
//
// The zero value knows no rate. Implicit time steps keep one value for as long as they keep their
// linearisation, so that a rate once measured can accept a first correction.
type Contraction struct {
	// Rate is the ratio of successive corrections, or zero if it is not known.
	Rate float64
	last float64
}

// Judge takes the size of a correction in units of the tolerance, its number counting from 1, and
// the most corrections that are allowed. A size that is NaN or infinite is Diverging.
func (c *Contraction) Judge(size float64, number, most int) Outlook {
	if !(size <= math.MaxFloat64) {
		return Diverging
	}
	switch {
	case size == 0:
		return Converged
	case number == 2:
		c.Rate = max(size/c.last, leastRate)
	case number > 2:
		// One ratio alone is erratic where the error rotates from one unknown to another.
		c.Rate = math.Sqrt(min(c.Rate, 1) * max(size/c.last, leastRate))
	}
	c.last = size
	left := 10 * size // with no rate to go by, as if it were 0.9
	if c.Rate > 0 && c.Rate < 0.9 {
		left = size * c.Rate / (1 - c.Rate)
	}
	if left <= 1 {
		return Converged
	}
	if number >= most {
		return Diverging
	}
	if 3*number > most && number > 1 {
		for range most - number {
			left *= c.Rate
		}
		if left > 1 {
			return Diverging
		}
	}
	return Converging
}
