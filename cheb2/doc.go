// Package cheb2 computes with smooth functions of two variables on a rectangle.
//
// A [Fun] is a short sum of products u(x)·v(y) of Chebyshev or Fourier series, accurate to about 15
// digits of its largest value. Most smooth functions need few terms, and then integrals, derivatives
// and extrema cost little more than they do in one variable. The terms are found by Gaussian
// elimination on samples, after A. Townsend and L. N. Trefethen, "An extension of Chebfun to two
// dimensions" (2013).
//
// # Conventions
//
// Arguments and results list x before y, and a matrix of values has a row for each x.
//
// A Fun is immutable and safe for concurrent use. A function that is being approximated is called
// only inside the rectangle, and from one goroutine unless [Options].Parallel is set. The same input
// gives the same bits.
//
// Operations on two functions need the same rectangle. The result is periodic in a variable if both
// are. Methods that return an error refuse a nil Fun; the others, String apart, panic on one.
//
// Accuracy is relative to the largest value, so scaling by a power of two changes nothing else. A
// steep function, or a rectangle far from the origin, loses the digits that rounding x and y must.
// No sampling can find a feature that is too narrow to change any sample: see [Options].Probes.
package cheb2
