#define LANE_BYTES 4
#define INTEGERS 0
#include "neon.h"
#include "kernels.h"
