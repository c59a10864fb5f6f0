#define LANE_BYTES 4
#define INTEGERS 1
#include "avx2.h"
#include "kernels.h"
