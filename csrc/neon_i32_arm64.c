#define LANE_BYTES 4
#define INTEGERS 1
#include "neon.h"
#include "kernels.h"
