#define LANE_BYTES 8
#define INTEGERS 1
#include "sse.h"
#include "kernels.h"
