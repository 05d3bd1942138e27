package cheb

import (
	"math"

	"github.com/chebgo/chebgo/internal/series"
	"github.com/chebgo/chebgo/internal/vec"
)

// FitOptions steer Fit. A nil *FitOptions and zero fields mean the defaults.
type FitOptions struct {
	// Len is the number of coefficients, at most 2,049 and odd for a periodic fit. By default it
	// is chosen by generalised cross-validation, among lengths up to 257 that the points determine well.
	Len int
	// Periodic fits a Fourier series.
	Periodic bool
}

const (
	fitLenLimit = 2049
	autoFitLen  = 257
	// A length is chosen only if it magnifies errors in the data by less than stableFit, which keeps
	// equispaced points clear of Runge's oscillations. A given one may go as far as singularFit.
	stableFit   = 10
	singularFit = 1e12
)

// Fit returns the function on [a, b] that fits the values ys at the points xs best in the sense of
// least squares. The points may be scattered or equispaced, in any order, and may repeat.
func Fit(xs, ys []float64, a, b float64, opts *FitOptions) (*Fun, error) {
	var o FitOptions
	if opts != nil {
		o = *opts
	}
	on := interval{a, b}
	if err := checkFit(xs, ys, on, o); err != nil {
		return nil, err
	}
	n := o.Len
	if n == 0 {
		n = min(len(xs), autoFitLen)
	}
	unit := series.Unit(vec.MaxAbs(ys))
	problem := newLeastSquares(n)
	row := make([]float64, n+1)
	for i, x := range xs {
		basisAt(row[:n], on.t(x), o.Periodic)
		row[n] = ys[i] / unit
		problem.add(row)
	}
	if o.Len == 0 {
		n = problem.bestLen(o.Periodic)
	} else if problem.determined(singularFit) < n {
		return nil, invalid("the points do not determine %d coefficients, only %d", n, problem.determined(singularFit))
	}
	fit := series.Series{C: problem.solve(n, func(k int) float64 { return problem.r[k][problem.n] }), Periodic: o.Periodic}
	return fromSeries(fit.Scaled(unit), a, b)
}

func checkFit(xs, ys []float64, on interval, o FitOptions) error {
	if len(xs) != len(ys) {
		return invalid("%d points but %d values", len(xs), len(ys))
	}
	if err := checkData("point", xs, on); err != nil {
		return err
	}
	if err := checkData("value", ys, on); err != nil {
		return err
	}
	for i, x := range xs {
		if !on.holds(x) {
			return invalid("point %d, %g, is outside [%g, %g]", i, x, on.a, on.b)
		}
	}
	if limit := min(fitLenLimit, len(xs)); o.Len < 0 || o.Len > limit {
		return invalid("the length %d is not between 0 and %d, for %d points", o.Len, limit, len(xs))
	}
	if o.Periodic && o.Len > 0 && o.Len%2 == 0 {
		return invalid("the length %d of a periodic fit is not odd", o.Len)
	}
	return nil
}

// basisAt fills row with the values at t of the first basis functions.
func basisAt(row []float64, t float64, periodic bool) {
	for k := range row {
		switch {
		case k == 0:
			row[k] = 1
		case periodic && k%2 == 1:
			row[k] = math.Cos(float64(k+1) / 2 * math.Pi * (t + 1))
		case periodic:
			row[k] = math.Sin(float64(k) / 2 * math.Pi * (t + 1))
		case k == 1:
			row[k] = t
		default:
			row[k] = 2*t*row[k-1] - row[k-2]
		}
	}
}

// leastSquares is the triangular factor of a design matrix of n columns with the data as one more.
// Givens rotations take in a row at a time, so memory does not grow with the points, and the
// leading part of the factor solves every shorter fit.
type leastSquares struct {
	r       [][]float64
	n, rows int
}

func newLeastSquares(n int) *leastSquares {
	l := &leastSquares{r: make([][]float64, n+1), n: n}
	for k := range l.r {
		l.r[k] = make([]float64, n+1)
	}
	return l
}

// add takes in a row, and overwrites it.
func (l *leastSquares) add(row []float64) {
	l.rows++
	for k, r := range l.r {
		if row[k] == 0 {
			continue
		}
		length := math.Hypot(r[k], row[k])
		cos, sin := r[k]/length, row[k]/length
		for j := k; j < len(row); j++ {
			r[j], row[j] = cos*r[j]+sin*row[j], cos*row[j]-sin*r[j]
		}
	}
}

// solve back-substitutes through the leading n rows and columns.
func (l *leastSquares) solve(n int, rhs func(k int) float64) []float64 {
	c := make([]float64, n)
	for k := n - 1; k >= 0; k-- {
		c[k] = (rhs(k) - vec.Dot(l.r[k][k+1:n], c[k+1:])) / l.r[k][k]
	}
	return c
}

// determined returns how many leading coefficients magnify errors in the data by less than limit,
// judged by the columns of the inverse factor.
func (l *leastSquares) determined(limit float64) int {
	for n := range l.n {
		column := l.solve(n, func(k int) float64 { return l.r[k][n] })
		if !(math.Sqrt(float64(l.rows)*(1+vec.Dot(column, column))) < limit*math.Abs(l.r[n][n])) {
			return n
		}
	}
	return l.n
}

// bestLen minimises the criterion of Craven and Wahba: the residual over the degrees of freedom left.
func (l *leastSquares) bestLen(periodic bool) int {
	const fewPoints = 3 // so few say nothing about their noise, and are interpolated
	longest := l.determined(stableFit)
	best, bestScore, residual := 1, math.Inf(1), 0.0
	for n := l.n; n >= 1; n-- {
		residual = math.Hypot(residual, l.r[n][l.n])
		if n > longest || periodic && n%2 == 0 {
			continue
		}
		if l.rows <= fewPoints {
			return n
		}
		score := max(residual, eps*math.Sqrt(float64(l.rows))) / float64(l.rows-n)
		if score <= bestScore {
			best, bestScore = n, score
		}
	}
	return best
}
