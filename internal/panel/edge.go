package panel

import (
	"math"
	"slices"

	"github.com/chebgo/chebgo/internal/vec"
)

const (
	// slowSplitsForEdge is the number of poor splits after which a panel is searched for an edge.
	slowSplitsForEdge = 2
	// edgePoints sample each level of the search, which then narrows eightfold.
	edgePoints = 17
	// smoothFall lies between the factors by which second differences fall from level to level at a
	// kink, 16 at most, and where all is smooth, 64.
	smoothFall = 32
	// edgeDepth is how far the search must have narrowed for its end to count as an edge.
	edgeDepth = 1e-7
)

// cutAtEdge looks on p for a jump or a kink in the equations' dependence on x, with the unknowns
// frozen at values of vector v. If it finds one it plans a cut there, and makes that a breakpoint.
func (s *Solver) cutAtEdge(p *panel, v vector) bool {
	if p.outcome().slow < slowSplitsForEdge || s.n+3 < edgePoints {
		return false
	}
	in := s.inputs(p, v, &p.grid.checks)
	for i, row := range in {
		in[i] = row[:edgePoints]
		fill(in[i], row[s.n/3])
	}
	var ends [2]float64
	p.place(ends[:], []float64{-1, 1})
	for i := range s.Orders {
		if x, found := s.findEdge(in, i, ends[0], ends[1]); found && min(x-p.a, p.b-x) > s.leastWidth(x) && min(x-p.from, p.to-x) > edgeDepth*p.width() {
			p.cuts, p.cutIsEdge = append(p.cuts[:0], x), true
			return true
		}
	}
	return false
}

// findEdge narrows in on the largest second difference of equation i, as long as that behaves as at
// an edge. The idea is that of Pachón, Platte and Trefethen (2010).
func (s *Solver) findEdge(in [][]float64, i int, lo, hi float64) (x float64, found bool) {
	xs, width, previous := in[s.X()], hi-lo, 0.0
	for {
		for k := range xs {
			xs[k] = lo + (hi-lo)*float64(k)/(edgePoints-1)
		}
		r := s.residual(in)[i*edgePoints:][:edgePoints]
		var bends [edgePoints - 2]float64
		sum := 0.0
		for k := range bends {
			bends[k] = math.Abs(r[k] - 2*r[k+1] + r[k+2])
			sum += bends[k]
		}
		k := vec.ArgMaxAbs(bends[:])
		bend := bends[k]
		// An edge stands out from the other differences; noise does not.
		if !(bend > sum/4 && bend > previous/smoothFall && bend > 16*eps*vec.MaxAbs(r)) {
			return lo + (hi-lo)/2, hi-lo < edgeDepth*width
		}
		if hi-lo <= max(2*s.leastWidth(lo), 0x1p-80*width) {
			if math.Abs(r[k+1]-r[k]) > math.Abs(r[k+2]-r[k+1]) {
				return xs[k+1], true
			}
			return xs[k+2], true
		}
		lo, hi, previous = xs[k], xs[k+2], bend
	}
}

// addBreakpoints makes breakpoints of the given increasing ends of panels.
func (s *Solver) addBreakpoints(points []float64) {
	for _, p := range s.panels {
		k, _ := slices.BinarySearch(points, p.b)
		if k > 0 {
			p.from = max(p.from, points[k-1])
		}
		if k < len(points) {
			p.to = min(p.to, points[k])
		}
	}
}
