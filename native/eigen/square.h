// Passes that pair the entries of a square matrix with their mirror images, tile by tile.
#pragma once

#include "eigen/team.h"

// Copies the lower triangle to the upper one.
void pc_mirror(pc_team team, int n, double *a);
void pc_transpose(pc_team team, int n, const double *a, double *out);
// out = P + P', or H - P - P' if there is a symmetric H, which out may be.
void pc_add_transpose(pc_team team, int n, const double *p, const double *h, double *out);
