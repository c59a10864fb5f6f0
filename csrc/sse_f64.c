//go:build cgo && amd64 && !purego

#define REAL_BYTES 8
#define UNIT fbs_sse_f64
#define DOUBLE_UNIT fbs_sse_f64
#include "sse.h"
#include "kernels.h"
