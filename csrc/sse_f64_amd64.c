#define LANE_BYTES 8
#define INTEGERS 0
#include "sse.h"
#include "kernels.h"
