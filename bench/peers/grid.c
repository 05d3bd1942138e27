// The boundary-value equations as first-order systems on a grid, laid out as
// SciPy's solve_bvp wants them: the point is the last index.
#include "problems.h"

#include <string.h>

void grid_rates(double *dy, const equation *eq, double eps, int n, const double *x, const double *y) {
	int last = eq->order - 1;
	memcpy(dy, y + n, last * n * sizeof *y);
	for (int i = 0; i < n; i++) {
		double u[MAX_ORDER];
		for (int k = 0; k <= last; k++) u[k] = y[k * n + i];
		dy[last * n + i] = eq->highest(eps, x[i], u);
	}
}

// The Jacobian starts as zero.
void grid_jacobian(double *j, const equation *eq, double eps, int n, const double *x, const double *y) {
	int m = eq->order;
	for (int i = 0; i < n; i++) {
		double u[MAX_ORDER], d[MAX_ORDER];
		for (int k = 0; k < m; k++) u[k] = y[k * n + i];
		eq->partials(d, eps, x[i], u);
		for (int k = 0; k < m; k++) j[((m - 1) * m + k) * n + i] = d[k];
		for (int k = 1; k < m; k++) j[((k - 1) * m + k) * n + i] = 1;
	}
}

void grid_guess(double *y, const equation *eq, const double *conditions, int n, const double *x) {
	for (int i = 0; i < n; i++) {
		double u[MAX_ORDER + 1];
		fit_conditions(u, eq->order, conditions, x[0], x[n - 1], x[i]);
		for (int k = 0; k < eq->order; k++) y[k * n + i] = u[k];
	}
}
