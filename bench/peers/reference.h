// The reference solver gives the true values that all others are judged by. It
// is Runge-Kutta collocation of very high order in extended precision, and shares
// nothing but the equations with any solver that is timed.
#pragma once
#include "problems.h"
#include "serve.h"

enum { MAX_STAGES = 12 };

typedef struct {
	int stages;
	real c[MAX_STAGES], b[MAX_STAGES], a[MAX_STAGES][MAX_STAGES];
} tableau;

// Collocation at Gauss points, or at Radau points that include the right end.
tableau collocation(int stages, bool radau);

// Gaussian elimination with row pivoting. m has n rows of cols entries: a square
// matrix, then right-hand sides, which become the solutions. No entry of the
// square part lies more than band places from the diagonal.
void eliminate(real *m, int n, int cols, int band);

// These fill values with the solution at the request's points, or return false.
bool reference_boundary_value(real *values, const equation *eq, const tableau *gauss, const request *r);
bool reference_initial_value(real *values, const flow *f, const tableau *radau, const request *r);
