// Passes that pair the entries of a matrix with their mirror images, tile by tile.
#pragma once

#include "eigen/team.h"

// Copies the lower triangle to the upper one.
void pc_mirror(pc_team team, int n, double *a);
void pc_transpose(pc_team team, int rows, int cols, const double *a, double *out);
// out = P + P', or H - P - P' if there is a symmetric H, which out may be.
void pc_add_transpose(pc_team team, int n, const double *p, const double *h, double *out);
// y = A x, from the lower triangle of a symmetric A that is stored in full. That halves the traffic.
void pc_symmetric_times(const pc_kernels *kernels, int n, const double *a, const double *x, double *y);
