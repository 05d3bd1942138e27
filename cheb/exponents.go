package cheb

import (
	"math"
	"slices"

	"github.com/chebgo/chebgo/internal/series"
)

// withExponents measures the exponents of a span, if the options ask for that.
func (b *builder) withExponents(s span) span {
	if b.FindExponents {
		s.exps = [2]float64{b.findExponent(s.interval, left), b.findExponent(s.interval, right)}
	}
	return s
}

// findExponent returns the α for which the function is a smooth one times the distance from an end
// to the power α, or 0 if there is none. Doubling a small distance h multiplies such a function by
// 2^(α + O(h)), and Richardson extrapolation removes the terms in h and h².
func (b *builder) findExponent(on interval, side series.Side) float64 {
	// Smaller distances serve a function that changes fast; larger ones, a pole that is not quite
	// at its rounded end.
	for _, share := range []float64{0x1p-20, 0x1p-28, 0x1p-14} {
		var xs [5]float64
		_, power := math.Frexp(on.width())
		for j := range xs {
			xs[j] = on.end(side) - side.T()*math.Ldexp(share, power+j)
		}
		ys := b.call(xs[:])
		estimates := make([]float64, len(xs)-1)
		for j := range estimates {
			estimates[j] = math.Log2(ys[j+1] / ys[j])
		}
		for _, gain := range []float64{2, 4} {
			for j := range len(estimates) - 1 {
				estimates[j] += (estimates[j] - estimates[j+1]) / (gain - 1)
			}
			estimates = estimates[:len(estimates)-1]
		}
		const agreement = 1e-7
		if math.Abs(estimates[0]-estimates[1]) < agreement && math.Abs(estimates[0]) <= exponentLimit {
			if α := nearestFraction(estimates[0], 10*agreement); α < 0 || α != math.Round(α) {
				return α
			}
			return 0
		}
	}
	return 0
}

// nearestFraction returns the simplest fraction within tol of x that someone might have typed,
// or else x.
func nearestFraction(x, tol float64) float64 {
	for _, denominator := range []float64{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 16, 100, 1000} {
		if fraction := math.Round(x*denominator) / denominator; math.Abs(fraction-x) <= tol {
			return fraction + 0 // not -0
		}
	}
	return x
}

// exponentSlack is the rounding that sums and products of exponents may gather.
const exponentSlack = 1e-12

// normalized cancels poles against roots of the series, and multiplies whole positive powers into it.
func (p piece) normalized() piece {
	if !p.singular() {
		return p
	}
	if p.negligible() {
		p.exps = [2]float64{}
		return p
	}
	for _, side := range series.Sides {
		α := nearestFraction(p.exps[side], exponentSlack)
		if α < 0 {
			var order int
			p, order = p.withoutRoot(side, int(math.Ceil(-α)))
			α += float64(order)
		}
		for ; α > 0 && α == math.Round(α); α-- {
			p.Series = p.Inflate(side)
			p.noise *= 2
		}
		p.exps[side] = α
	}
	return p
}

// withoutRoot divides the series by the distance from an end as often as it vanishes there, up to
// limit times, and returns how often that was. It leaves the exponents as they are.
func (p piece) withoutRoot(side series.Side, limit int) (piece, int) {
	// Once rounding has grown to this share of the series, a small value is no evidence of a root.
	const trusted = 1e-4
	order, level := 0, p.endLevel(side)
	for order < limit && len(p.C) > 1 && math.Abs(p.End(side)) <= level && (order == 0 || level < trusted*p.Size()) {
		p.Series = p.Deflate(side)
		order++
		// The next value is a derivative at the end, which Markov's inequality lets errors reach.
		n := float64(len(p.C))
		level = max(level*max(1, n*n/float64(4*order*order)), p.endLevel(side))
	}
	return p, order
}

// withExponent returns the same piece with an exponent lowered by a whole number.
func (p piece) withExponent(side series.Side, α float64) piece {
	for range int(math.Round(p.exps[side] - α)) {
		p.Series = p.Inflate(side)
		p.noise *= 2
	}
	p.exps[side] = α
	return p
}

// bounded reports whether f has no pole.
func (f *Fun) bounded() bool {
	return !slices.ContainsFunc(f.pieces, func(p piece) bool { return min(p.exps[left], p.exps[right]) < 0 })
}

// graded returns f without exponents, which must be above -1: each singular end becomes a row of
// ever narrower smooth pieces. The last is too narrow to matter, or to divide, and is the constant
// with the right integral.
func (f *Fun) graded() (*Fun, error) {
	if !f.HasExponents() {
		return f, nil
	}
	var pieces []piece
	for _, p := range f.pieces {
		if !p.singular() {
			pieces = append(pieces, p)
			continue
		}
		cuts := slices.Concat(p.gradedCuts(left), []float64{p.mid()}, p.gradedCuts(right))
		slices.Sort(cuts)
		cuts = slices.Compact(cuts)
		for i := 1; i < len(cuts); i++ {
			part, err := p.restricted(interval{cuts[i-1], cuts[i]})
			if err != nil {
				return nil, err
			}
			if part.singular() {
				part = constantPiece(part.mean(), part.interval)
				part.noise = max(part.noise, p.noise)
			}
			pieces = append(pieces, part)
		}
	}
	return &Fun{pieces}, nil
}

// gradedCuts returns an end of the piece and the breakpoints that close in on it.
func (p *piece) gradedCuts(side series.Side) []float64 {
	const ratio = 8 // gives pieces of about 50 coefficients
	end, α := p.end(side), p.exps[side]
	cuts := []float64{end}
	if α == 0 {
		return cuts
	}
	if α < 0 {
		α++ // beside a pole it is the integral that must be negligible
	}
	narrowest := max(4*eps*math.Abs(end), ratio*minWidth)
	for share := 1.0 / ratio; share*p.half() > narrowest; share /= ratio {
		cuts = append(cuts, end-side.T()*share*p.half())
		if math.Pow(share, α) < eps {
			break
		}
	}
	return cuts
}
