// Package colloc solves linear differential equations by collocation, and offers the pieces from
// which such methods are built.
//
// [Solve] takes a linear system by its coefficients and solves it on adaptive panels or on a single
// grid. Package bvp does the same for equations stated in other ways, nonlinear ones included.
//
// A [Grid] has the points, quadrature weights, and differentiation, integration and interpolation
// matrices of one interval, as gonum matrices, for those who assemble a method of their own. Points
// are in increasing order. A Grid is immutable, and what its methods return belongs to the caller.
package colloc
