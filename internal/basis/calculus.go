package basis

// halfReciprocals holds 1/2k, since a division costs more than all the rest of Integrate.
var halfReciprocals = func() (r [64]float64) {
	for k := 1; k < len(r); k++ {
		r[k] = 0.5 / float64(k)
	}
	return r
}()

// Integrate replaces the series c[:len(c)-1] with its antiderivative, which fills c and has the
// given constant term.
func Integrate(c []float64, constant float64) {
	last := len(c) - 1
	below := 2 * c[0]
	c[0] = constant
	if last == 0 {
		return
	}
	c[last] = 0
	for k := 1; k <= last; k++ {
		difference := below
		if k < last {
			difference -= c[k+1]
		}
		below = c[k]
		if k < len(halfReciprocals) {
			c[k] = difference * halfReciprocals[k]
		} else {
			c[k] = difference / float64(2*k)
		}
	}
}

// Differentiate replaces the series c with its derivative, whose last term is zero.
func Differentiate(c []float64) {
	var next, afterNext float64
	for k := len(c) - 1; k >= 0; k-- {
		c[k], next, afterNext = next, afterNext+float64(2*k)*c[k], next
	}
	c[0] /= 2
}
