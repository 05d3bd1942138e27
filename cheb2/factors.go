package cheb2

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/chebgo/chebgo/internal/fault"
	"github.com/chebgo/chebgo/internal/lowrank"
	"github.com/chebgo/chebgo/quasimatrix"
)

// Factors is a function written as the sum over k of Weights[k]·X.Column(k)(x)·Y.Column(k)(y). The
// zero function has one term, with the weight 0.
type Factors struct {
	X, Y    *quasimatrix.Matrix
	Weights []float64
}

// FromFactors returns the function that the factors make up, compressed. Each column must be one
// smooth piece. A variable is periodic if all its columns are.
func FromFactors(factors Factors) (*Fun, error) {
	if factors.X == nil || factors.Y == nil || len(factors.Weights) == 0 {
		return nil, named(fault.Invalid("the factors are nil or empty"))
	}
	return wrap(lowrank.FromFactors(factors.X.Columns(), factors.Weights, factors.Y.Columns()))
}

// Factors returns f as it is held. The weights are the pivots of the elimination, and the columns
// are of the order of 1. They are chopped at a global tolerance: times its weight, each ends at the
// same height, so the later ones are shorter.
func (f *Fun) Factors() (Factors, error) {
	if err := check(f); err != nil {
		return Factors{}, err
	}
	xs, errX := f.form.Factors(axisX)
	ys, errY := f.form.Factors(axisY)
	if err := cmp.Or(errX, errY); err != nil {
		return Factors{}, named(err)
	}
	return Factors{xs, ys, f.form.Weights()}, nil
}

// SVD returns the singular value decomposition of f: factors whose columns are orthonormal, and whose
// weights are the singular values from the largest down.
func (f *Fun) SVD() (Factors, error) {
	held, err := f.Factors()
	if err != nil {
		return Factors{}, err
	}
	qx, rx, err := held.X.QR()
	if err != nil {
		return Factors{}, named(err)
	}
	qy, ry, err := held.Y.QR()
	if err != nil {
		return Factors{}, named(err)
	}
	var core, u, v mat.Dense
	core.Product(rx, mat.NewDiagDense(len(held.Weights), held.Weights), ry.T())
	var svd mat.SVD
	if !(mat.Norm(&core, 1) <= math.MaxFloat64) || !svd.Factorize(&core, mat.SVDThin) {
		return Factors{}, named(fault.New(ErrNotFinite, "the singular values are not finite"))
	}
	svd.UTo(&u)
	svd.VTo(&v)
	result := Factors{Weights: svd.Values(nil)}
	if result.X, err = qx.Mul(&u); err != nil {
		return Factors{}, named(err)
	}
	if result.Y, err = qy.Mul(&v); err != nil {
		return Factors{}, named(err)
	}
	return result, nil
}

// Truncate returns the function of at most the given rank that is nearest to f in the 2-norm.
func (f *Fun) Truncate(rank int) (*Fun, error) {
	if err := check(f); err != nil {
		return nil, err
	}
	if rank < 0 {
		return nil, named(fault.Invalid("the rank is %d: it must not be negative", rank))
	}
	if rank >= f.Rank() {
		return f, nil
	}
	svd, err := f.SVD()
	if err != nil {
		return nil, err
	}
	clear(svd.Weights[rank:])
	return FromFactors(svd)
}
