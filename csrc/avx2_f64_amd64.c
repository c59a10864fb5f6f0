#define LANE_BYTES 8
#define INTEGERS 0
#include "avx2.h"
#include "kernels.h"
