#define LANE_BYTES 8
#define INTEGERS 1
#include "avx2.h"
#include "kernels.h"
