//go:build cgo && amd64 && !purego

#define LANE_BYTES 8
#define INTEGERS 0
#define UNIT fbs_sse_f64
#include "sse.h"
#include "kernels.h"
