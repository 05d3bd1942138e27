// Gauss collocation with the request's points as its mesh, so they must be
// graded towards the layers. Nonlinear problems are continued from eps = 1.
#include "reference.h"

#include <stdlib.h>
#include <string.h>
#include <tgmath.h>

enum { CONTINUATION_STAGES = 4, MAX_ITERATIONS = 40, MAX_UNKNOWNS = MAX_STAGES * MAX_ORDER };

static const real continuation_ratio = 0.7; // small enough steps for Newton's method, by experiment
static const real on_the_way = 1e-4;        // a Newton step that ends a stage of continuation
static const real arrived = 1e-14;          // and one that ends the last, leaving about its square

typedef struct {
	real start[MAX_ORDER];
	real slopes[MAX_UNKNOWNS];                   // by stage, then by derivative
	real response[MAX_UNKNOWNS][MAX_ORDER + 1]; // their Newton step, affine in that of start
} interval;

static real *space; // for the banded system that joins the intervals

// Linearises the collocation equations of one interval, and solves them for the
// step in its slopes.
static void condense(interval *v, const equation *eq, const tableau *t, real eps, real x, real h) {
	int m = eq->order, n = t->stages * m;
	real system[n][n + m + 1];
	memset(system, 0, sizeof system);
	for (int i = 0; i < t->stages; i++) {
		real u[MAX_ORDER + 1], jacobian[MAX_ORDER][MAX_ORDER] = {0};
		for (int k = 0; k < m; k++) {
			u[k] = v->start[k];
			for (int j = 0; j < t->stages; j++) u[k] += h * t->a[i][j] * v->slopes[j * m + k];
			if (k > 0) jacobian[k - 1][k] = 1;
		}
		u[m] = eq->highest(eps, x + t->c[i] * h, u);
		eq->partials(jacobian[m - 1], eps, x + t->c[i] * h, u);
		for (int k = 0; k < m; k++) {
			real *row = system[i * m + k];
			for (int col = 0; col < n; col++) row[col] = (col == i * m + k) - h * t->a[i][col / m] * jacobian[k][col % m];
			for (int l = 0; l < m; l++) row[n + l] = jacobian[k][l];
			row[n + m] = u[k + 1] - v->slopes[i * m + k];
		}
	}
	eliminate(*system, n, n + m + 1, n);
	for (int i = 0; i < n; i++) memcpy(v->response[i], system[i] + n, (m + 1) * sizeof(real));
}

// Takes one Newton step, and returns its size relative to the solution's.
static real newton_step(interval *mesh, const equation *eq, const tableau *t, real eps, const request *r) {
	int m = eq->order, half = m / 2, last = r->points.len - 1, n = m * (last + 1);
	const double *x = r->points.at, *conditions = r->data.at + 1;
	int band = 2 * m;
	real(*system)[n + 1] = (real(*)[n + 1])space;
	for (int i = 0; i < n; i++) // all that the last elimination touched
		for (int j = i < band ? 0 : i - band; j < n && j <= i + 2 * band; j++) system[i][j] = 0;
	for (int k = 0; k < half; k++) {
		system[k][k] = system[n - half + k][n - m + k] = 1;
		system[k][n] = conditions[k] - mesh[0].start[k];
		system[n - half + k][n] = conditions[half + k] - mesh[last].start[k];
	}
	for (int p = 0; p < last; p++) {
		interval *v = &mesh[p];
		real h = (real)x[p + 1] - x[p];
		condense(v, eq, t, eps, x[p], h);
		for (int k = 0; k < m; k++) { // continuity with the next interval
			real *row = system[half + p * m + k];
			row[(p + 1) * m + k] = 1, row[p * m + k] = -1, row[n] = v->start[k] - v[1].start[k];
			for (int i = 0; i < t->stages; i++) {
				const real *response = v->response[i * m + k];
				for (int l = 0; l < m; l++) row[p * m + l] -= h * t->b[i] * response[l];
				row[n] += h * t->b[i] * (v->slopes[i * m + k] + response[m]);
			}
		}
	}
	eliminate(*system, n, n + 1, band);

	real step = 0, scale = 0;
	for (int p = 0; p <= last; p++) {
		interval *v = &mesh[p];
		for (int k = 0; k < m; k++) v->start[k] += system[p * m + k][n];
		for (int i = 0; i < t->stages * m; i++) {
			v->slopes[i] += v->response[i][m];
			for (int l = 0; l < m; l++) v->slopes[i] += v->response[i][l] * system[p * m + l][n];
		}
		step += fabs(system[p * m][n]); // sums, unlike fmax, keep a NaN
		scale += fabs(v->start[0]);
	}
	return step / scale;
}

static bool newton(interval *mesh, const equation *eq, const tableau *t, real eps, const request *r, real tol) {
	for (int i = 0; i < MAX_ITERATIONS; i++)
		if (newton_step(mesh, eq, t, eps, r) <= tol) return true;
	return false;
}

bool reference_boundary_value(real *values, const equation *eq, const tableau *gauss, const request *r) {
	int n = r->points.len;
	const double *x = r->points.at, eps = r->data.at[0];
	interval *mesh = calloc(n, sizeof *mesh);
	for (int p = 0; p < n; p++) {
		real u[MAX_ORDER + 1];
		fit_conditions(u, eq->order, r->data.at + 1, x[0], x[n - 1], x[p]);
		memcpy(mesh[p].start, u, eq->order * sizeof *u);
	}
	space = calloc(n * eq->order, (n * eq->order + 1) * sizeof *space);
	bool ok = true;
	if (!eq->linear) {
		tableau cheap = collocation(CONTINUATION_STAGES, false);
		for (real e = 1; ok && e > eps; e *= continuation_ratio) ok = newton(mesh, eq, &cheap, e, r, on_the_way);
		ok = ok && newton(mesh, eq, &cheap, eps, r, on_the_way);
	}
	for (int p = 0; p + 1 < n; p++) // the stages start on straight lines
		for (int i = 0; i < gauss->stages * eq->order; i++)
			mesh[p].slopes[i] = (mesh[p + 1].start[i % eq->order] - mesh[p].start[i % eq->order]) / (x[p + 1] - x[p]);
	ok = ok && newton(mesh, eq, gauss, eps, r, arrived);
	for (int p = 0; p < n; p++) values[p] = mesh[p].start[0];
	free(space);
	free(mesh);
	return ok;
}
