// The initial-value solvers of SUNDIALS (CVODE) and of the GNU Scientific Library.
// A request's options are the relative tolerance, then each state's absolute one.
#include "problems.h"
#include "serve.h"

#include <cvode/cvode.h>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>
#include <nvector/nvector_serial.h>
#include <stdlib.h>
#include <string.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>
#include <sunnonlinsol/sunnonlinsol_fixedpoint.h>

#pragma GCC diagnostic ignored "-Wunused-parameter"

static const flow *problem;
static double *values; // the state at each time of output
static SUNContext context;

static int cvode_rates(double t, N_Vector y, N_Vector dy, void *data) {
	problem->rates(NV_DATA_S(dy), NV_DATA_S(y));
	return -out_of_time;
}

static int cvode_jacobian(double t, N_Vector y, N_Vector dy, SUNMatrix matrix, void *data, N_Vector a, N_Vector b, N_Vector c) {
	double *j = SM_DATA_D(matrix); // zeroed by CVODE, and read by columns
	int n = problem->states;
	problem->jacobian(j, NV_DATA_S(y));
	for (int row = 0; row < n; row++)
		for (int col = 0; col < row; col++) {
			double below = j[row * n + col];
			j[row * n + col] = j[col * n + row];
			j[col * n + row] = below;
		}
	return 0;
}

static bool cvode_solve(const request *r) {
	int n = problem->states;
	N_Vector y = N_VNew_Serial(n, context), absolute = N_VMake_Serial(n, r->options.at + 1, context);
	memcpy(NV_DATA_S(y), r->data.at, n * sizeof(double));
	void *solver = CVodeCreate(strstr(r->method, "bdf") ? CV_BDF : CV_ADAMS, context);
	CVodeInit(solver, cvode_rates, 0, y);
	CVodeSVtolerances(solver, r->options.at[0], absolute);
	CVodeSetMaxNumSteps(solver, -1);
	CVodeSetErrFile(solver, NULL);

	SUNMatrix matrix = NULL;
	SUNLinearSolver linear = NULL;
	SUNNonlinearSolver iteration = NULL;
	if (strstr(r->method, "newton")) {
		matrix = SUNDenseMatrix(n, n, context);
		linear = SUNLinSol_Dense(y, matrix, context);
		CVodeSetLinearSolver(solver, linear, matrix);
		CVodeSetJacFn(solver, cvode_jacobian);
	} else {
		iteration = SUNNonlinSol_FixedPoint(y, 0, context);
		CVodeSetNonlinearSolver(solver, iteration);
	}

	bool ok = true;
	for (int i = 0; ok && i < r->points.len; i++) {
		double t;
		ok = CVode(solver, r->points.at[i], y, &t, CV_NORMAL) == CV_SUCCESS;
		memcpy(values + i * n, NV_DATA_S(y), n * sizeof(double));
	}
	CVodeFree(&solver);
	SUNNonlinSolFree(iteration);
	SUNLinSolFree(linear);
	SUNMatDestroy(matrix);
	N_VDestroy(absolute);
	N_VDestroy(y);
	return ok;
}

static int gsl_rates(double t, const double *y, double *dy, void *data) {
	problem->rates(dy, y);
	return out_of_time ? GSL_EBADFUNC : GSL_SUCCESS;
}

static int gsl_jacobian(double t, const double *y, double *dfdy, double *dfdt, void *data) {
	int n = problem->states;
	memset(dfdy, 0, n * n * sizeof(double));
	memset(dfdt, 0, n * sizeof(double));
	problem->jacobian(dfdy, y);
	return GSL_SUCCESS;
}

static const gsl_odeiv2_step_type *gsl_method(const char *name) {
	const gsl_odeiv2_step_type *all[] = {gsl_odeiv2_step_msadams, gsl_odeiv2_step_rk8pd, gsl_odeiv2_step_msbdf, gsl_odeiv2_step_bsimp};
	for (size_t i = 0; i < sizeof all / sizeof *all; i++)
		if (!strcmp(all[i]->name, name)) return all[i];
	return NULL;
}

static bool gsl_solve(const request *r) {
	const double first_step = 1e-6; // GSL has no rule of its own
	int n = problem->states;
	gsl_odeiv2_system system = {gsl_rates, gsl_jacobian, n, NULL};
	gsl_odeiv2_driver *driver =
		gsl_odeiv2_driver_alloc_scaled_new(&system, gsl_method(r->method), first_step, 1, r->options.at[0], 1, 0, r->options.at + 1);
	double t = 0, y[MAX_STATES];
	memcpy(y, r->data.at, n * sizeof(double));
	bool ok = true;
	for (int i = 0; ok && i < r->points.len; i++) {
		ok = gsl_odeiv2_driver_apply(driver, &t, r->points.at[i], y) == GSL_SUCCESS;
		memcpy(values + i * n, y, n * sizeof(double));
	}
	gsl_odeiv2_driver_free(driver);
	return ok;
}

void answer(const request *r) {
	if (!context) SUNContext_Create(NULL, &context);
	gsl_set_error_handler_off();
	if (!(problem = find_flow(r->problem))) return refuse("unknown problem");
	int len = r->points.len * problem->states;
	values = realloc(values, len * sizeof *values);
	double seconds = time_work(r, gsl_method(r->method) ? gsl_solve : cvode_solve);
	if (seconds < 0) return refuse("gave up");
	reply(seconds, values, len);
}
