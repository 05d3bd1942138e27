package basis

import "github.com/chebgo/chebgo/internal/vec"

// Integrate replaces the series c[:len(c)-1] with its antiderivative, which fills c and has the
// given constant term.
func Integrate(c []float64, constant float64) { vec.Integrate(c, constant) }

// Differentiate replaces the series c with its derivative, whose last term is zero.
func Differentiate(c []float64) {
	var next, afterNext float64
	for k := len(c) - 1; k >= 0; k-- {
		c[k], next, afterNext = next, afterNext+float64(2*k)*c[k], next
	}
	c[0] /= 2
}
