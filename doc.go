// Package chebgo is a suite for computing with functions and solving ordinary differential equations
// to near machine precision. It holds no code itself; start from one of these:
//
//   - [github.com/chebgo/chebgo/bvp] solves boundary-value and eigenvalue problems.
//   - [github.com/chebgo/chebgo/ivp] solves initial-value problems.
//   - [github.com/chebgo/chebgo/cheb] has the functions of one variable that both return.
//   - [github.com/chebgo/chebgo/cheb2] and [github.com/chebgo/chebgo/cheb3] have functions of two and three.
//   - [github.com/chebgo/chebgo/chebplot] draws them.
package chebgo
