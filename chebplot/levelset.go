package chebplot

// A field is a function's values on a grid: values[i*len(ys)+j] is the one at (xs[i], ys[j]).
type field struct {
	xs, ys, values []float64
}

// An edge joins two neighbouring nodes of the grid, given as indices into values, the lesser first.
type edge [2]int

// levelSet returns the curves on which the field equals level, by marching squares. Each cell links
// the crossings on its sides in pairs, always with the higher values on the left. So every crossing
// has at most one successor, and following successors strings the links into curves.
func (f field) levelSet(level float64) []polyline {
	next, entered := make(map[edge]edge), make(map[edge]bool)
	var starts []edge // in the order found, so that the output does not depend on a map's order
	n := len(f.ys)
	for i := range len(f.xs) - 1 {
		for j := range n - 1 {
			corner := i*n + j
			f.linkCell([4]int{corner, corner + n, corner + n + 1, corner + 1}, level, func(from, to edge) {
				next[from], entered[to] = to, true
				starts = append(starts, from)
			})
		}
	}
	var curves []polyline
	for _, closed := range [...]bool{false, true} { // open curves first, each from its true start
		for _, at := range starts {
			if _, unused := next[at]; !unused || entered[at] != closed {
				continue
			}
			var curve polyline
			for more := true; more; {
				curve.add(f.crossing(at, level))
				from := at
				at, more = next[from]
				delete(next, from)
			}
			curves = append(curves, curve)
		}
	}
	return curves
}

// linkCell links the crossings of one cell, whose corners go anticlockwise.
func (f field) linkCell(corners [4]int, level float64, link func(from, to edge)) {
	high := func(k int) bool { return f.values[corners[k%4]] > level }
	if high(0) == high(1) && high(1) == high(2) && high(2) == high(3) {
		return
	}
	side := func(k int) edge {
		a, b := corners[k%4], corners[(k+1)%4]
		return edge{min(a, b), max(a, b)}
	}
	// At a saddle the centre decides: if it is high, each curve cuts off a low corner, and else a high one.
	turn := 3
	if (f.values[corners[0]]+f.values[corners[1]]+f.values[corners[2]]+f.values[corners[3]])/4 > level {
		turn = 1
	}
	for falling := range 4 {
		if !high(falling) || high(falling+1) {
			continue
		}
		rising := falling + turn
		for high(rising) || !high(rising+1) {
			rising += turn
		}
		link(side(falling), side(rising))
	}
}

func (f field) crossing(e edge, level float64) (x, y float64) {
	t := (level - f.values[e[0]]) / (f.values[e[1]] - f.values[e[0]])
	n := len(f.ys)
	return (1-t)*f.xs[e[0]/n] + t*f.xs[e[1]/n], (1-t)*f.ys[e[0]%n] + t*f.ys[e[1]%n]
}
