package cheb

import (
	"math"
	"slices"

	"github.com/chebgo/chebgo/internal/fault"
	"github.com/chebgo/chebgo/internal/series"
)

const (
	// legendreLimit bounds the length of a conversion, whose cost is quadratic.
	legendreLimit = 1 << 18
	// pairLimit bounds the pairs of pieces in a convolution, and overlapLimit the restrictions of
	// their contributions to the pieces of the result.
	pairLimit    = 1 << 16
	overlapLimit = 1 << 22
)

// ChebyshevToLegendre returns the coefficients in the Legendre polynomials P_k of the polynomial
// with the given Chebyshev coefficients. It takes O(n²) operations, for up to 2¹⁸ of them.
func ChebyshevToLegendre(coeffs []float64) ([]float64, error) {
	return convert(coeffs, series.ToLegendre)
}

// LegendreToChebyshev is the inverse of ChebyshevToLegendre.
func LegendreToChebyshev(coeffs []float64) ([]float64, error) {
	return convert(coeffs, series.FromLegendre)
}

func convert(coeffs []float64, conversion func([]float64) []float64) ([]float64, error) {
	if err := checkData("coefficient", coeffs, unitInterval); err != nil {
		return nil, err
	}
	if len(coeffs) > legendreLimit {
		return nil, invalid("%d coefficients are too many to convert: the limit is %d", len(coeffs), legendreLimit)
	}
	converted := conversion(coeffs)
	if err := checkData("converted coefficient", converted, unitInterval); err != nil {
		return nil, err
	}
	return converted, nil
}

// Convolve returns the integral of f(y)·g(x-y) over y, where both are zero outside their
// intervals, periodic or not. For f on [a, b] and g on [c, d] it is defined on [a+c, b+d], with the
// sums of their breakpoints as its own. A pole that cannot be integrated gives ErrDivergent.
func (f *Fun) Convolve(g *Fun) (*Fun, error) {
	factors := [2]*Fun{f, g}
	for i, h := range factors {
		err := h.checkIntegrable()
		if err == nil {
			factors[i], err = h.Chebyshev().graded()
		}
		if err != nil {
			return nil, err
		}
	}
	f, g = factors[0], factors[1]
	domain := interval{f.domain().a + g.domain().a, f.domain().b + g.domain().b}
	if err := domain.check(); err != nil {
		return nil, err
	}
	if len(f.pieces) > pairLimit/len(g.pieces) {
		return nil, tooManyPieces(f, g)
	}
	var terms []piece
	var marks []mark
	for _, p := range f.pieces {
		for _, q := range g.pieces {
			if len(p.C)+len(q.C) > legendreLimit {
				return nil, invalid("pieces of %d and %d coefficients are too long to convolve: the limit is %d together", len(p.C), len(q.C), legendreLimit)
			}
			for _, term := range convolvePieces(p, q) {
				terms = append(terms, term)
				marks = append(marks, mark{term.b, 2 * (p.ulp() + q.ulp())})
			}
		}
	}
	sum, ok := accumulate(terms, mergeMarks(marks, domain))
	if !ok {
		return nil, tooManyPieces(f, g)
	}
	size := sum.size()
	return checked(sum.mapPieces(func(p piece) piece {
		p.noise = max(p.noise, eps*size)
		return p.simplified(eps, size)
	}).pieces)
}

func tooManyPieces(f, g *Fun) error {
	return fault.New(ErrUnresolved, "cheb: the convolution is not resolved: %d by %d pieces are too many", len(f.pieces), len(g.pieces))
}

// accumulate adds up terms that are zero outside their own intervals, on cells between the cuts.
// It reports false if that is too much work.
func accumulate(terms []piece, cuts []float64) (*Fun, bool) {
	sum := &Fun{make([]piece, len(cuts)-1)}
	mids := make([]float64, len(sum.pieces))
	for i := range sum.pieces {
		sum.pieces[i] = constantPiece(0, interval{cuts[i], cuts[i+1]})
		mids[i] = sum.pieces[i].mid()
	}
	covered := func(term piece) []piece {
		first, _ := slices.BinarySearch(mids, term.a)
		end, _ := slices.BinarySearch(mids, term.b)
		return sum.pieces[first:end]
	}
	overlaps := 0
	for _, term := range terms {
		if overlaps += len(covered(term)); overlaps > overlapLimit {
			return nil, false
		}
	}
	for _, term := range terms {
		cells := covered(term)
		for i := range cells {
			cell, part := &cells[i], term.Series
			if len(cells) > 1 {
				part = part.Restrict(term.t(cell.a), term.t(cell.b))
			}
			cell.Series, cell.noise = cell.Plus(1, part), max(cell.noise, term.noise)
		}
	}
	return sum, true
}

// convolvePieces returns the three parts of the convolution of two smooth pieces: while the
// narrower one slides into the wider, through it, and out of it. The middle part may be empty.
func convolvePieces(p, q piece) [3]piece {
	if p.width() < q.width() {
		p, q = q, p
	}
	ratio := p.width() / q.width()
	entered, leaving := p.a+q.b, max(p.a+q.b, p.b+q.a)
	parts := [3]piece{
		{Series: p.Restrict(-1, 2/ratio-1).ConvolveRising(q.Series), interval: interval{p.a + q.a, entered}},
		{Series: convolveInside(p.Series, q.Series, ratio), interval: interval{entered, leaving}},
		{Series: p.Restrict(1-2/ratio, 1).ConvolveFalling(q.Series), interval: interval{leaving, max(leaving, p.b+q.b)}},
	}
	for i := range parts {
		parts[i].Series = parts[i].Scaled(q.half())
		parts[i].noise = eps * p.Size() * q.Size() * q.half()
	}
	return parts
}

// convolveInside returns the convolution while narrow lies wholly inside wide, which is ratio
// times as wide. It has the degree of wide, so that many samples fix it. For those, wide is cut into
// patches as wide as narrow, which at any moment is leaving one patch and entering the next. Only
// patches that hold a sample are computed, so the ratio may be huge.
func convolveInside(wide, narrow series.Series, ratio float64) series.Series {
	ratio = min(ratio, 1/eps) // a narrower window is a point
	patch := func(from, to float64) series.Series { return wide.Restrict(2*from/ratio-1, 2*to/ratio-1) }
	values := series.Grid(series.GridSize(len(wide.C), false), false)
	var falling, rising series.Series
	current, share := -1.0, 0.0 // the patch being left, and the width of the next one
	for j, t := range values {
		index, phase := math.Modf((ratio - 1) * (t + 1) / 2)
		if index != current {
			current, share = index, min(1, ratio-index-1)
			falling = patch(index, index+1).ConvolveFalling(narrow)
			rising = patch(index+1, index+1+share).ConvolveRising(narrow.Restrict(-1, 2*share-1))
		}
		if values[j] = falling.At(2*phase - 1); share > 0 {
			values[j] += share * rising.At(2*phase/share-1)
		}
	}
	return series.FromValues(values, false).Truncated(len(wide.C))
}

// ConvolvePeriodic returns the integral of f(y)·g(x-y) over one period, for two periodic functions
// on one interval, which repeat outside it.
func (f *Fun) ConvolvePeriodic(g *Fun) (*Fun, error) {
	return pairwise(f, g, func(p, q piece) (piece, error) {
		if !p.Periodic {
			return p, invalid("periodic convolution needs two periodic functions")
		}
		product := p
		product.C = make([]float64, min(len(p.C), len(q.C)))
		product.C[0] = p.C[0] * q.C[0] * p.width()
		// Both series measure their angle from a, and their convolution would measure it from 2a.
		offset := math.Remainder(p.a, p.width()) / p.width()
		for k := 1; k < len(product.C); k += 2 {
			sin, cos := math.Sincos(2 * math.Pi * math.Remainder(offset*float64(k+1)/2, 1))
			c := complex(p.C[k], p.C[k+1]) * complex(q.C[k], q.C[k+1]) * complex(cos*p.half(), sin*p.half())
			product.C[k], product.C[k+1] = real(c), imag(c)
		}
		product.noise = eps * p.Size() * q.Size() * p.half()
		return product.simplified(eps, 0), nil
	})
}
