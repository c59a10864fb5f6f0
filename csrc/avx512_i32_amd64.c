#define LANE_BYTES 4
#define INTEGERS 1
#include "avx512.h"
#include "kernels.h"
