#define LANE_BYTES 8
#define INTEGERS 0
#include "avx512.h"
#include "kernels.h"
