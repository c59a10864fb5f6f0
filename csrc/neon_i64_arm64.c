#define LANE_BYTES 8
#define INTEGERS 1
#include "neon.h"
#include "kernels.h"
