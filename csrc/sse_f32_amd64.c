#define LANE_BYTES 4
#define INTEGERS 0
#include "sse.h"
#include "kernels.h"
