// COLNEW, by Ascher, Bader, Christiansen and Russell, as Scilab's library has it.
#include "problems.h"
#include "serve.h"

#include <setjmp.h>
#include <stdlib.h>

enum { TOL, STAGES, FIRST_MESH, CONTROL_DERIVATIVES, FITTED_GUESS, SENSITIVE }; // a request's options
enum { REAL_SPACE = 1 << 24, INT_SPACE = 1 << 21 };                            // room for about 100,000 subintervals

void colnew_(int *ncomp, const int *m, double *left, double *right, double *zeta, int *ipar, int *ltol, double *tol,
             double *fixpnt, int *ispace, double *fspace, int *iflag, void *f, void *df, void *g, void *dg, void *guess);
void appsln_(double *x, double *z, double *fspace, int *ispace);

static const equation *eq;
static const double *conditions;
static double eps, left, right, fspace[REAL_SPACE];
static int ispace[INT_SPACE], status;
static jmp_buf abandon;

// Once its mesh holds a NaN, COLNEW can loop for ever without a call back.
static void abandon_solve(void) {
	interrupt = NULL;
	longjmp(abandon, 1);
}

static void highest(double *x, double *z, double *f) { *f = eq->highest(eps, *x, z); }

static void partials(double *x, double *z, double *df) { eq->partials(df, eps, *x, z); }

static void condition(int *i, double *z, double *g) { *g = z[(*i - 1) % (eq->order / 2)] - conditions[*i - 1]; }

static void condition_partials(int *i, double *z, double *dg) {
	(void)z;
	for (int k = 0; k < eq->order; k++) dg[k] = k == (*i - 1) % (eq->order / 2);
}

static void guess(double *x, double *z, double *top) {
	double u[MAX_ORDER + 1];
	fit_conditions(u, eq->order, conditions, left, right, *x);
	for (int k = 0; k < eq->order; k++) z[k] = u[k];
	*top = u[eq->order];
}

static bool solve(const request *r) {
	const double *o = r->options.at;
	int components = 1, controlled[MAX_ORDER];
	double zeta[MAX_ORDER], tol[MAX_ORDER], no_fixed_points;
	for (int k = 0; k < eq->order; k++) {
		zeta[k] = k < eq->order / 2 ? left : right;
		controlled[k] = k + 1;
		tol[k] = o[TOL];
	}
	int ipar[11] = {
		[0] = !eq->linear,
		[1] = o[STAGES],
		[2] = o[FIRST_MESH],
		[3] = o[CONTROL_DERIVATIVES] ? eq->order : 1,
		[4] = REAL_SPACE,
		[5] = INT_SPACE,
		[6] = 1, // print nothing
		[8] = o[FITTED_GUESS],
		[9] = o[SENSITIVE],
	};
	if (setjmp(abandon)) return false;
	interrupt = abandon_solve;
	colnew_(&components, &eq->order, &left, &right, zeta, ipar, controlled, tol, &no_fixed_points, ispace, fspace, &status,
	        highest, partials, condition, condition_partials, guess);
	interrupt = NULL;
	return status == 1;
}

void answer(const request *r) {
	if (!(eq = find_equation(r->problem))) return refuse("unknown problem");
	int n = r->points.len;
	eps = r->data.at[0], conditions = r->data.at + 1;
	left = r->points.at[0], right = r->points.at[n - 1];

	double seconds = time_work(r, solve);
	if (seconds < 0) return refuse(status == 0 ? "singular" : status == -1 ? "out of space" : "no convergence");
	double values[n], z[MAX_ORDER];
	for (int i = 0; i < n; i++) {
		appsln_(&r->points.at[i], z, fspace, ispace);
		values[i] = z[0];
	}
	reply(seconds, values, n);
}
