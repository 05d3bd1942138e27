package main

import "math"

// These are the callbacks of a bvp.Problem. The equations have one unknown, u[0].
type (
	residual = func(r []float64, x float64, u [][]float64)
	jacobian = func(j [][][]float64, x float64, u [][]float64)
)

func cash02(eps float64) (residual, jacobian) {
	r := func(r []float64, x float64, u [][]float64) {
		r[0] = eps*u[0][2] - u[0][1]
	}
	return r, func(j [][][]float64, x float64, u [][]float64) {
		d := j[0][0]
		d[0], d[1], d[2] = 0, -1, eps
	}
}

func cash06(eps float64) (residual, jacobian) {
	r := func(r []float64, x float64, u [][]float64) {
		sin, cos := math.Sincos(math.Pi * x)
		r[0] = eps*u[0][2] + x*u[0][1] + eps*math.Pi*math.Pi*cos + math.Pi*x*sin
	}
	return r, func(j [][][]float64, x float64, u [][]float64) {
		d := j[0][0]
		d[0], d[1], d[2] = 0, x, eps
	}
}

func cash09(eps float64) (residual, jacobian) {
	r := func(r []float64, x float64, u [][]float64) {
		r[0] = (eps+x*x)*u[0][2] + 4*x*u[0][1] + 2*u[0][0]
	}
	return r, func(j [][][]float64, x float64, u [][]float64) {
		d := j[0][0]
		d[0], d[1], d[2] = 2, 4*x, eps+x*x
	}
}

func cash14(eps float64) (residual, jacobian) {
	r := func(r []float64, x float64, u [][]float64) {
		r[0] = eps*u[0][2] - u[0][0] + (eps*math.Pi*math.Pi+1)*math.Cos(math.Pi*x)
	}
	return r, func(j [][][]float64, x float64, u [][]float64) {
		d := j[0][0]
		d[0], d[1], d[2] = -1, 0, eps
	}
}

func cash15(eps float64) (residual, jacobian) {
	r := func(r []float64, x float64, u [][]float64) {
		r[0] = eps*u[0][2] - x*u[0][0]
	}
	return r, func(j [][][]float64, x float64, u [][]float64) {
		d := j[0][0]
		d[0], d[1], d[2] = -x, 0, eps
	}
}

func cash19(eps float64) (residual, jacobian) {
	r := func(r []float64, x float64, u [][]float64) {
		e := math.Exp(u[0][0])
		r[0] = eps*u[0][2] + e*(u[0][1]-math.Pi/2*math.Sin(math.Pi/2*x)*e)
	}
	return r, func(j [][][]float64, x float64, u [][]float64) {
		e := math.Exp(u[0][0])
		d := j[0][0]
		d[0], d[1], d[2] = e*(u[0][1]-math.Pi*math.Sin(math.Pi/2*x)*e), e, eps
	}
}

func cash20(eps float64) (residual, jacobian) {
	r := func(r []float64, x float64, u [][]float64) {
		r[0] = eps*u[0][2] + u[0][1]*u[0][1] - 1
	}
	return r, func(j [][][]float64, x float64, u [][]float64) {
		d := j[0][0]
		d[0], d[1], d[2] = 0, 2*u[0][1], eps
	}
}

func cash23(eps float64) (residual, jacobian) {
	r := func(r []float64, x float64, u [][]float64) {
		r[0] = eps*u[0][2] - math.Sinh(u[0][0]/eps)
	}
	return r, func(j [][][]float64, x float64, u [][]float64) {
		d := j[0][0]
		d[0], d[1], d[2] = -math.Cosh(u[0][0]/eps)/eps, 0, eps
	}
}

func cash26(eps float64) (residual, jacobian) {
	r := func(r []float64, x float64, u [][]float64) {
		r[0] = eps*u[0][2] + u[0][0]*(u[0][1]-1)
	}
	return r, func(j [][][]float64, x float64, u [][]float64) {
		d := j[0][0]
		d[0], d[1], d[2] = u[0][1]-1, u[0][0], eps
	}
}

func cash32(eps float64) (residual, jacobian) {
	r := func(r []float64, x float64, u [][]float64) {
		r[0] = eps*u[0][4] - u[0][1]*u[0][2] + u[0][0]*u[0][3]
	}
	return r, func(j [][][]float64, x float64, u [][]float64) {
		d := j[0][0]
		d[0], d[1], d[2], d[3], d[4] = u[0][3], -u[0][2], -u[0][1], u[0][0], eps
	}
}
