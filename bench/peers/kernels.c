// FFTW's cosine transform, OpenBLAS's LU factorisation and GSL's Chebyshev sum.
#include "serve.h"

#include <fftw3.h>
#include <gsl/gsl_chebyshev.h>
#include <stdlib.h>
#include <string.h>

void dgetrf_(int *rows, int *cols, double *a, int *stride, int *pivots, int *info);
void dgetf2_(int *rows, int *cols, double *a, int *stride, int *pivots, int *info);
void dgetrs_(char *transpose, int *n, int *count, double *a, int *stride, int *pivots, double *b, int *b_stride, int *info, size_t);

static double *in, *out; // aligned for vector loads
static fftw_plan plan;
static int size, stride, *pivots;
static gsl_cheb_series series;

static void reserve(int len) {
	fftw_free(in);
	fftw_free(out);
	in = fftw_alloc_real(len);
	out = fftw_alloc_real(len);
	memset(in, 0, len * sizeof *in);
}

static bool transform(const request *r) {
	(void)r;
	fftw_execute(plan);
	return true;
}

// The data are values at increasing Chebyshev points. Planning, reversing the
// values and scaling the result all stay off the clock.
static void answer_transform(const request *r) {
	const double planning_seconds = 1;
	int n = r->data.len;
	reserve(n);
	fftw_import_wisdom_from_filename("wisdom");
	fftw_set_timelimit(planning_seconds);
	plan = fftw_plan_r2r_1d(n, in, out, FFTW_REDFT00, FFTW_PATIENT);
	fftw_export_wisdom_to_filename("wisdom");
	for (int i = 0; i < n; i++) in[i] = r->data.at[n - 1 - i];
	double seconds = time_work(r, transform);
	fftw_destroy_plan(plan);
	for (int k = 0; k < n; k++) out[k] /= k == 0 || k == n - 1 ? 2 * (n - 1) : n - 1;
	reply(seconds, out, n);
}

static bool factor(const request *r) {
	int info;
	memcpy(out, in, size * stride * sizeof *in);
	(strcmp(r->method, "dgetf2") ? dgetrf_ : dgetf2_)(&size, &size, out, &stride, pivots, &info);
	return info == 0;
}

// The data are a matrix by rows, the option is the stride, and the points are a
// right-hand side, whose solution shows that the factors are right.
static void answer_factor(const request *r) {
	size = r->points.len, stride = r->options.at[0];
	reserve(size * stride);
	pivots = realloc(pivots, size * sizeof *pivots);
	for (int i = 0; i < size; i++) memcpy(in + i * stride, r->data.at + i * size, size * sizeof *in);
	double seconds = time_work(r, factor);
	if (seconds < 0) return refuse("singular");
	int one = 1, info;
	dgetrs_("T", &size, &one, out, &stride, pivots, r->points.at, &size, &info, 1);
	reply(seconds, r->points.at, size);
}

static bool evaluate(const request *r) {
	for (int i = 0; i < r->points.len; i++) out[i] = gsl_cheb_eval(&series, r->points.at[i]);
	return true;
}

// The data are Chebyshev coefficients on [-1, 1].
static void answer_evaluate(const request *r) {
	reserve(r->points.len);
	r->data.at[0] *= 2; // GSL halves it
	series = (gsl_cheb_series){.c = r->data.at, .order = r->data.len - 1, .a = -1, .b = 1};
	double seconds = time_work(r, evaluate);
	reply(seconds, out, r->points.len);
}

void answer(const request *r) {
	if (!strcmp(r->problem, "transform")) return answer_transform(r);
	if (!strcmp(r->problem, "factor")) return answer_factor(r);
	if (!strcmp(r->problem, "evaluate")) return answer_evaluate(r);
	refuse("unknown problem");
}
