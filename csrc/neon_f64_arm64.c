#define LANE_BYTES 8
#define INTEGERS 0
#include "neon.h"
#include "kernels.h"
