// Package cheb computes with functions of one variable as if they were numbers.
package cheb
