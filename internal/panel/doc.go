// Package panel solves boundary-value problems by collocation on a mesh of panels. It is the engine
// behind packages colloc and bvp.
//
// On each panel a function of order m is held as the Chebyshev coefficients of its m-th derivative
// together with m constants of integration, after Greengard (1991), so that only integration
// matrices occur and they stay well conditioned. A panel's equations are eliminated by themselves
// with column pivoting. That leaves a particular solution and one free mode for each order, none of
// them large. Neighbours are then joined pairwise in the same way, up a binary tree, until a single
// small system for the conditions remains. The cost is linear in the number of panels, whatever the
// conditions couple.
//
// A [Solver] is a [newton.Iterate]: each correction refines the mesh until chop accepts the corrected
// solution at the global scale. The result is then checked off the grid, and the defect found there
// is propagated through the factored operator to estimate the error.
package panel
