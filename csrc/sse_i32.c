//go:build cgo && amd64 && !purego

#define LANE_BYTES 4
#define INTEGERS 1
#define UNIT fbs_sse_i32
#include "sse.h"
#include "kernels.h"
