// The conversation that every peer has with the driver, a line each way.
//
//   request: PROBLEM METHOD BATCH LIMIT DATA OPTIONS POINTS
//   reply:   "ok" SECONDS VALUES, or "fail" SECONDS REASON
//
// The last three parts of a request and VALUES are lists: a count, then the
// numbers. BATCH and LIMIT are in seconds of processor time.
#pragma once
#include <stdbool.h>

typedef struct {
	int len;
	double *at;
} list;

typedef struct {
	char problem[32], method[32];
	double batch; // repeat the work for this long, and report the mean
	double limit; // give up on a run that takes longer
	list data, options, points;
} request;

// Set once the limit has passed; right-hand sides then abandon the solve.
extern volatile int out_of_time;

// If set, this is called from the signal handler at that moment, and may jump.
extern void (*volatile interrupt)(void);

// Each peer defines this. It ends with one call of reply or refuse.
void answer(const request *r);

// Returns the seconds that one call of work takes, or -1 if work fails.
double time_work(const request *r, bool (*work)(const request *));

void reply(double seconds, const double *values, int len);
void refuse(const char *reason);
