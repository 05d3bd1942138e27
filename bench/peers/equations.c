// Boundary-value equations, numbered as in the test set of Cash and Mazzia.
#include "problems.h"

#include <string.h>
#include <tgmath.h>

#pragma GCC diagnostic ignored "-Wunused-parameter"

static const real pi = 3.14159265358979323846264338327950288L;

static real cash02(real eps, real x, const real *u) { return u[1] / eps; }
static void cash02_partials(real *d, real eps, real x, const real *u) {
	d[0] = 0;
	d[1] = 1 / eps;
}

static real cash06(real eps, real x, const real *u) {
	return -pi * pi * cos(pi * x) - x * (pi * sin(pi * x) + u[1]) / eps;
}
static void cash06_partials(real *d, real eps, real x, const real *u) {
	d[0] = 0;
	d[1] = -x / eps;
}

static real cash09(real eps, real x, const real *u) { return -(4 * x * u[1] + 2 * u[0]) / (eps + x * x); }
static void cash09_partials(real *d, real eps, real x, const real *u) {
	d[0] = -2 / (eps + x * x);
	d[1] = 2 * x * d[0];
}

static real cash14(real eps, real x, const real *u) { return (u[0] - (eps * pi * pi + 1) * cos(pi * x)) / eps; }
static void cash14_partials(real *d, real eps, real x, const real *u) {
	d[0] = 1 / eps;
	d[1] = 0;
}

static real cash15(real eps, real x, const real *u) { return x * u[0] / eps; }
static void cash15_partials(real *d, real eps, real x, const real *u) {
	d[0] = x / eps;
	d[1] = 0;
}

static real cash19(real eps, real x, const real *u) {
	real e = exp(u[0]);
	return e * (pi / 2 * sin(pi / 2 * x) * e - u[1]) / eps;
}
static void cash19_partials(real *d, real eps, real x, const real *u) {
	real e = exp(u[0]);
	d[0] = e * (pi * sin(pi / 2 * x) * e - u[1]) / eps;
	d[1] = -e / eps;
}

static real cash20(real eps, real x, const real *u) { return (1 - u[1] * u[1]) / eps; }
static void cash20_partials(real *d, real eps, real x, const real *u) {
	d[0] = 0;
	d[1] = -2 * u[1] / eps;
}

// Troesch's problem, whose usual parameter is 1/eps.
static real cash23(real eps, real x, const real *u) { return sinh(u[0] / eps) / eps; }
static void cash23_partials(real *d, real eps, real x, const real *u) {
	d[0] = cosh(u[0] / eps) / (eps * eps);
	d[1] = 0;
}

static real cash26(real eps, real x, const real *u) { return u[0] * (1 - u[1]) / eps; }
static void cash26_partials(real *d, real eps, real x, const real *u) {
	d[0] = (1 - u[1]) / eps;
	d[1] = -u[0] / eps;
}

static real cash32(real eps, real x, const real *u) { return (u[1] * u[2] - u[0] * u[3]) / eps; }
static void cash32_partials(real *d, real eps, real x, const real *u) {
	real inverse = 1 / eps;
	d[0] = -u[3] * inverse;
	d[1] = u[2] * inverse;
	d[2] = u[1] * inverse;
	d[3] = -u[0] * inverse;
}

static const equation equations[] = {
	{"cash02", 2, true, cash02, cash02_partials},
	{"cash06", 2, true, cash06, cash06_partials},
	{"cash09", 2, true, cash09, cash09_partials},
	{"cash14", 2, true, cash14, cash14_partials},
	{"cash15", 2, true, cash15, cash15_partials},
	{"cash19", 2, false, cash19, cash19_partials},
	{"cash20", 2, false, cash20, cash20_partials},
	{"cash23", 2, false, cash23, cash23_partials},
	{"cash26", 2, false, cash26, cash26_partials},
	{"cash32", 4, false, cash32, cash32_partials},
};

const equation *find_equation(const char *name) {
	for (size_t i = 0; i < sizeof equations / sizeof *equations; i++)
		if (!strcmp(equations[i].name, name)) return &equations[i];
	return NULL;
}

void fit_conditions(real *u, int order, const double *conditions, real a, real b, real x) {
	const double *left = conditions, *right = conditions + order / 2;
	real h = b - a, s = x - a, slope = (right[0] - left[0]) / h;
	u[order] = 0;
	if (order == 2) {
		u[0] = left[0] + slope * s;
		u[1] = slope;
		return;
	}
	real c2 = (3 * slope - 2 * left[1] - right[1]) / h, c3 = (left[1] + right[1] - 2 * slope) / (h * h);
	u[0] = left[0] + s * (left[1] + s * (c2 + s * c3));
	u[1] = left[1] + s * (2 * c2 + 3 * s * c3);
	u[2] = 2 * c2 + 6 * s * c3;
	u[3] = 6 * c3;
}
