//go:build cgo && amd64 && !purego

#define LANE_BYTES 8
#define INTEGERS 1
#define UNIT fbs_sse_i64
#include "sse.h"
#include "kernels.h"
