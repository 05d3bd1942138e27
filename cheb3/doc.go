// Package cheb3 computes with smooth functions of three variables on a box.
//
// A [Fun] is held in Tucker form: a few Chebyshev or Fourier series in each variable, and a small
// core that weights their products u(x)·v(y)·w(z). It is accurate to about 14 digits of its largest
// value. It is built from samples along lines, after S. Dolgov, D. Kressner and C. Strössner,
// "Functional Tucker approximation using Chebyshev interpolation" (2021), so a function with fine
// detail but low ranks never costs a fine grid in three dimensions.
//
// The conventions are those of package cheb2. Slices and partial integrals are cheb2 functions of the
// two other variables, in their order.
package cheb3
