// Package lowrank is the engine behind cheb2 and cheb3: functions on a box in Tucker form,
//
//	f(x, y, z) = Σ core[i, j, k] · u_i(x) · v_j(y) · w_k(z),
//
// where the factors u, v and w are Chebyshev or Fourier series. In two variables the core is a
// diagonal matrix. Only construction differs between two and three variables; evaluation, calculus,
// arithmetic, extrema and storage are written once for both.
//
// Inside the package a coordinate called t runs over [-1, 1], and one called x over the user's
// interval. Tensors are row-major, with the last axis contiguous. A fibre is a line through the box
// that is parallel to an axis.
package lowrank
