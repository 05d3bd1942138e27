// Package chop decides whether a Chebyshev or Fourier series is resolved, and where it should end.
//
// Chopping is to functions what rounding is to numbers. Every part of chebgo that builds a series
// asks this package how much of it to keep. The standard rule is that of J. L. Aurentz and
// L. N. Trefethen, "Chopping a Chebyshev series" (2015), whose section 6 also suggests the strict
// and the loose rule.
//
// # Conventions
//
// Coefficients run from degree 0 upwards, and only their magnitudes matter. A cutoff is the number
// of coefficients to keep. A cutoff of len(coeffs) means that the series is not resolved, and a
// longer one is needed.
//
// Tolerances are relative to the largest coefficient, so scaling a series by a power of two never
// changes a decision. Use [Rescale] for a series that is a small part of something larger.
//
// All rules agree on odd input, in this order:
//
//   - An empty series has the cutoff 0.
//   - A series that holds a NaN or an infinity is not resolved.
//   - Nothing is resolved at a tolerance that is zero, negative or NaN.
//   - At a tolerance of 1 or more everything is negligible, and the cutoff is 1.
//   - A series shorter than the rule needs is not resolved, even if it is zero.
//   - Otherwise a series of zeros has the cutoff 1.
//
// No function changes its input, and all are safe for concurrent use. Only [Explain] allocates.
package chop
