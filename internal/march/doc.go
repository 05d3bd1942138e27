// Package march integrates y′ = F(t, y) forwards in time and delivers the solution as a stream of
// Chebyshev pieces. It knows nothing of events, of problem text or of stored functions.
//
// Three methods share one state and one error measure: Adams' formulas, the numerical
// differentiation formulas and Radau collocation. The first two leave their steps on a trail, from
// which many at a time are converted to a piece; the third makes a piece of every step. A Marcher
// drives them and changes from one to another.
package march
