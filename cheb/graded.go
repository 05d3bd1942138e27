package cheb

import (
	"math"
	"slices"

	"github.com/chebgo/chebgo/internal/series"
)

// Some results are a series times a power at neither end, such as 1 + √x. They are held as a row
// of ever narrower smooth pieces, of which the last is too narrow to matter or to divide.

// graded returns f without exponents, which must be above -1. The last piece at a pole is the
// constant with the right integral.
func (f *Fun) graded() (*Fun, error) {
	if !f.HasExponents() {
		return f, nil
	}
	var pieces []piece
	for _, p := range f.pieces {
		decay := p.exps
		for side, α := range decay {
			if α < 0 {
				decay[side]++ // beside a pole it is the integral that must be negligible
			}
		}
		for _, cell := range p.gradedCells(decay) {
			part, err := p.restricted(cell)
			if err != nil {
				return nil, err
			}
			pieces = append(pieces, part.flattened())
		}
	}
	return checked(pieces)
}

// flattened replaces a very narrow piece with exponents by a line.
func (p piece) flattened() piece {
	switch {
	case !p.singular():
		return p
	case p.bounded():
		first, last := p.at(p.a), p.at(p.b)
		p.C = []float64{last/2 + first/2, last/2 - first/2}
	default:
		p.Series = series.Constant(p.mean())
	}
	p.exps = [2]float64{}
	return p
}

// gradedCells divides the interval so that the distance from each end, to the power that decay
// gives for it, is negligible in the last cell there. A power of 0 leaves an end alone.
func (v interval) gradedCells(decay [2]float64) []interval {
	const ratio = 8 // gives pieces of about 50 coefficients
	cuts := []float64{v.a, v.b}
	for _, side := range series.Sides {
		end := v.end(side)
		narrowest := max(slackUlps*eps*math.Abs(end), ratio*minWidth)
		for share := 1.0; decay[side] != 0 && share*v.half() > narrowest; share /= ratio {
			if share == 1 {
				cuts = append(cuts, v.mid())
			} else {
				cuts = append(cuts, end-side.T()*share*v.half())
			}
			if math.Pow(share, decay[side]) < eps {
				break
			}
		}
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	cells := make([]interval, len(cuts)-1)
	for i := range cells {
		cells[i] = interval{cuts[i], cuts[i+1]}
	}
	return cells
}

// gradeCuts adds to the cuts wherever a cell would stop just short of a singular end, so that no
// series has to resolve a singularity at its doorstep.
func (f *Fun) gradeCuts(cuts []float64) []float64 {
	const (
		widest = 1000 // a cell's width over its distance from the singularity: 600 coefficients
		ratio  = 32
	)
	if !f.HasExponents() {
		return cuts
	}
	graded := slices.Clone(cuts)
	for j := 1; j < len(cuts); j++ {
		cell := interval{cuts[j-1], cuts[j]}
		i := f.locate(cell.mid())
		for _, side := range series.Sides {
			end := f.pieces[i].end(side)
			gap := side.T() * (end - cell.end(side))
			if f.pieces[i].exps[side] == 0 || gap <= f.breakSlack(i+int(side)) || cell.width() <= widest*gap {
				continue
			}
			for gap *= ratio; gap < cell.half()/2; gap *= ratio {
				graded = append(graded, end-side.T()*gap)
			}
		}
	}
	slices.Sort(graded)
	return graded
}

// gradedSum adds terms with exponents: in one piece if those differ by whole numbers, and else in
// a graded row. In its last cell only the terms that go with the least exponent count.
func gradedSum(weights []float64, terms []piece) ([]piece, error) {
	var sums []piece
	_, gaps := leastExponents(terms)
	parts := make([]piece, len(terms))
	for _, cell := range terms[0].gradedCells(gaps) {
		for j, p := range terms {
			var err error
			if parts[j], err = p.restricted(cell); err != nil {
				return nil, err
			}
		}
		least, _ := leastExponents(parts)
		for j, p := range parts {
			if !isWhole(p.exps[left]-least[left]) || !isWhole(p.exps[right]-least[right]) {
				parts[j] = constantPiece(0, cell)
			}
		}
		sums = append(sums, sumOf(weights, lowered(parts)))
	}
	return sums, nil
}

// leastExponents returns, for each end, the least exponent of the terms that are not zero, and the
// least fractional distance of another one from it, or 0 if there is none.
func leastExponents(terms []piece) (least, gaps [2]float64) {
	live := slices.DeleteFunc(slices.Clone(terms), func(p piece) bool { return p.negligible() })
	for side := range least {
		for j, p := range live {
			if j == 0 || p.exps[side] < least[side] {
				least[side] = p.exps[side]
			}
		}
		for _, p := range live {
			if gap := p.exps[side] - least[side]; !isWhole(gap) && (gaps[side] == 0 || gap < gaps[side]) {
				gaps[side] = gap
			}
		}
	}
	return least, gaps
}

// lowered gives all terms the least exponents, from which theirs differ by whole numbers.
func lowered(terms []piece) []piece {
	least, _ := leastExponents(terms)
	for j, p := range terms {
		if p.negligible() {
			terms[j] = constantPiece(0, p.interval)
		} else {
			terms[j] = p.withExponent(left, least[left]).withExponent(right, least[right])
		}
	}
	return terms
}

func isWhole(exponent float64) bool { return math.Abs(exponent-math.Round(exponent)) <= exponentSlack }
