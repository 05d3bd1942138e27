package chop

// The loose rule has no height to aim for, so it must tell noise by its shape. Noise in the values
// spreads evenly over all degrees. The nearest thing to that which is not noise is a jump, whose
// interpolant on n points has coefficients like 1/sin(kπ/2n): they fall by a factor of 3.6 between
// the degrees n/8 and n/2. So a plateau must span the last seven eighths and fall by less than that.
const (
	// looseMinLen leaves enough coefficients in each part for their maxima to be steady.
	looseMinLen = 64
	// looseSpread is how far the plateau may rise above the level of the second half.
	looseSpread = 2.5
	// looseSag is how far the last quarter may lie below that level. A series that falls further
	// is on its way to being resolved properly.
	looseSag = 4
	// looseContrast is how far the series must rise above the level, since any function looks like
	// pure noise on a grid that is much too coarse.
	looseContrast = 16
)

// noisePlateau returns where a plateau of noise starts, at whatever height, or len(e).
func (e envelope) noisePlateau() int {
	n := len(e)
	if n < looseMinLen {
		return n
	}
	level := e[n/2]
	if e[0] < looseContrast*level || e[n/8] > looseSpread*level || e[n-n/4] < level/looseSag {
		return n
	}
	start := n / 8
	for e[start-1] <= looseSpread*level {
		start--
	}
	return start
}
