// Initial-value problems. Those of mechanics hold all positions, as x, y pairs,
// before all velocities.
#include "problems.h"

#include <string.h>
#include <tgmath.h>

// Adds to the 2 by 2 block at j the derivative of mass*(x, y)/r^3.
static void add_tide(real *j, int stride, real mass, real x, real y) {
	real r2 = x * x + y * y, w = mass / (r2 * sqrt(r2)), v = 3 * w / r2;
	j[0] += w - v * x * x;
	j[1] -= v * x * y;
	j[stride] -= v * x * y;
	j[stride + 1] += w - v * y * y;
}

static void kepler(real *dy, const real *y) {
	real r2 = y[0] * y[0] + y[1] * y[1], w = 1 / (r2 * sqrt(r2));
	dy[0] = y[2];
	dy[1] = y[3];
	dy[2] = -w * y[0];
	dy[3] = -w * y[1];
}
static void kepler_jacobian(real *j, const real *y) {
	j[2] = j[7] = 1;
	add_tide(j + 8, 4, -1, y[0], y[1]);
}

static const double moon = 0.012277471, earth = 0.987722529;

static void arenstorf(real *dy, const real *y) {
	real a = y[0] + moon, b = y[0] - earth;
	real a2 = a * a + y[1] * y[1], b2 = b * b + y[1] * y[1];
	real v = earth / (a2 * sqrt(a2)), w = moon / (b2 * sqrt(b2));
	dy[0] = y[2];
	dy[1] = y[3];
	dy[2] = y[0] + 2 * y[3] - v * a - w * b;
	dy[3] = y[1] - 2 * y[2] - (v + w) * y[1];
}
static void arenstorf_jacobian(real *j, const real *y) {
	j[2] = j[7] = j[8] = j[13] = 1;
	j[11] = 2;
	j[14] = -2;
	add_tide(j + 8, 4, -earth, y[0] + moon, y[1]);
	add_tide(j + 8, 4, -moon, y[0] - earth, y[1]);
}

// Star p, counted from 0, has mass p + 1.
enum { STARS = 7, COORDINATES = 2 * STARS };

static void pleiades(real *dy, const real *y) {
	real *pull = dy + COORDINATES;
	memcpy(dy, y + COORDINATES, COORDINATES * sizeof *y);
	memset(pull, 0, COORDINATES * sizeof *y);
	for (int p = 0; p < STARS; p++)
		for (int q = p + 1; q < STARS; q++) {
			real a = y[2 * q] - y[2 * p], b = y[2 * q + 1] - y[2 * p + 1];
			real r2 = a * a + b * b, w = 1 / (r2 * sqrt(r2));
			a *= w;
			b *= w;
			pull[2 * p] += (q + 1) * a;
			pull[2 * p + 1] += (q + 1) * b;
			pull[2 * q] -= (p + 1) * a;
			pull[2 * q + 1] -= (p + 1) * b;
		}
}
static void pleiades_jacobian(real *j, const real *y) {
	const int n = 2 * COORDINATES;
	for (int i = 0; i < COORDINATES; i++) j[i * n + COORDINATES + i] = 1;
	for (int p = 0; p < STARS; p++)
		for (int q = 0; q < STARS; q++) {
			if (q == p) continue;
			real *row = j + (COORDINATES + 2 * p) * n;
			real a = y[2 * q] - y[2 * p], b = y[2 * q + 1] - y[2 * p + 1];
			add_tide(row + 2 * q, n, q + 1, a, b);
			add_tide(row + 2 * p, n, -(q + 1), a, b);
		}
}

static void lorenz(real *dy, const real *y) {
	dy[0] = 10 * (y[1] - y[0]);
	dy[1] = y[0] * (28 - y[2]) - y[1];
	dy[2] = y[0] * y[1] - 8.0 / 3 * y[2];
}
static void lorenz_jacobian(real *j, const real *y) {
	j[0] = -10, j[1] = 10;
	j[3] = 28 - y[2], j[4] = -1, j[5] = -y[0];
	j[6] = y[1], j[7] = y[0], j[8] = -8.0 / 3;
}

static void rober(real *dy, const real *y) {
	real slow = 0.04 * y[0] - 1e4 * y[1] * y[2], fast = 3e7 * y[1] * y[1];
	dy[0] = -slow;
	dy[1] = slow - fast;
	dy[2] = fast;
}
static void rober_jacobian(real *j, const real *y) {
	j[0] = -0.04, j[1] = 1e4 * y[2], j[2] = 1e4 * y[1];
	j[7] = 6e7 * y[1];
	j[3] = 0.04, j[4] = -j[1] - j[7], j[5] = -j[2];
}

static void hires(real *dy, const real *y) {
	real bound = 280 * y[5] * y[7];
	dy[0] = -1.71 * y[0] + 0.43 * y[1] + 8.32 * y[2] + 0.0007;
	dy[1] = 1.71 * y[0] - 8.75 * y[1];
	dy[2] = -10.03 * y[2] + 0.43 * y[3] + 0.035 * y[4];
	dy[3] = 8.32 * y[1] + 1.71 * y[2] - 1.12 * y[3];
	dy[4] = -1.745 * y[4] + 0.43 * y[5] + 0.43 * y[6];
	dy[5] = -bound + 0.69 * y[3] + 1.71 * y[4] - 0.43 * y[5] + 0.69 * y[6];
	dy[6] = bound - 1.81 * y[6];
	dy[7] = -dy[6];
}
static void hires_jacobian(real *rows, const real *y) {
	real(*j)[8] = (real(*)[8])rows;
	j[0][0] = -1.71, j[0][1] = 0.43, j[0][2] = 8.32;
	j[1][0] = 1.71, j[1][1] = -8.75;
	j[2][2] = -10.03, j[2][3] = 0.43, j[2][4] = 0.035;
	j[3][1] = 8.32, j[3][2] = 1.71, j[3][3] = -1.12;
	j[4][4] = -1.745, j[4][5] = 0.43, j[4][6] = 0.43;
	j[5][3] = 0.69, j[5][4] = 1.71, j[5][5] = -280 * y[7] - 0.43, j[5][6] = 0.69, j[5][7] = -280 * y[5];
	j[6][5] = 280 * y[7], j[6][6] = -1.81, j[6][7] = 280 * y[5];
	j[7][5] = -280 * y[7], j[7][6] = 1.81, j[7][7] = -280 * y[5];
}

static void vdpol(real *dy, const real *y) {
	dy[0] = y[1];
	dy[1] = 1e6 * ((1 - y[0] * y[0]) * y[1] - y[0]);
}
static void vdpol_jacobian(real *j, const real *y) {
	j[1] = 1;
	j[2] = -1e6 * (2 * y[0] * y[1] + 1), j[3] = 1e6 * (1 - y[0] * y[0]);
}

static void orego(real *dy, const real *y) {
	dy[0] = 77.27 * (y[1] + y[0] * (1 - 8.375e-6 * y[0] - y[1]));
	dy[1] = (y[2] - (1 + y[0]) * y[1]) / 77.27;
	dy[2] = 0.161 * (y[0] - y[2]);
}
static void orego_jacobian(real *j, const real *y) {
	j[0] = 77.27 * (1 - 2 * 8.375e-6 * y[0] - y[1]), j[1] = 77.27 * (1 - y[0]);
	j[3] = -y[1] / 77.27, j[4] = -(1 + y[0]) / 77.27, j[5] = 1 / 77.27;
	j[6] = 0.161, j[8] = -0.161;
}

static const flow flows[] = {
	{"kepler", 4, kepler, kepler_jacobian},
	{"arenstorf", 4, arenstorf, arenstorf_jacobian},
	{"pleiades", 2 * COORDINATES, pleiades, pleiades_jacobian},
	{"lorenz", 3, lorenz, lorenz_jacobian},
	{"rober", 3, rober, rober_jacobian},
	{"hires", 8, hires, hires_jacobian},
	{"vdpol", 2, vdpol, vdpol_jacobian},
	{"orego", 3, orego, orego_jacobian},
};

const flow *find_flow(const char *name) {
	for (size_t i = 0; i < sizeof flows / sizeof *flows; i++)
		if (!strcmp(flows[i].name, name)) return &flows[i];
	return NULL;
}
