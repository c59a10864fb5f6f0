#define LANE_BYTES 4
#define INTEGERS 1
#include "sse.h"
#include "kernels.h"
