#define LANE_BYTES 4
#define INTEGERS 0
#include "avx512.h"
#include "kernels.h"
