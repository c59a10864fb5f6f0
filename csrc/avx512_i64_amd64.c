#define LANE_BYTES 8
#define INTEGERS 1
#include "avx512.h"
#include "kernels.h"
