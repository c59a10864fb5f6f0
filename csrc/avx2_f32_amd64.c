#define LANE_BYTES 4
#define INTEGERS 0
#include "avx2.h"
#include "kernels.h"
