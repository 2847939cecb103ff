// The choice of kernels for the processor at hand.
#pragma once

#include "dense/kernels.h"

enum { PC_MAX_PATHS = 3 };

// Lists the paths that this processor can run, fastest first, and returns their number.
int pc_supported_paths(const pc_kernels *paths[PC_MAX_PATHS]);
