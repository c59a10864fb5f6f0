//go:build cgo && amd64 && !purego

#define REAL_BYTES 4
#define UNIT fbs_sse_f32
#define DOUBLE_UNIT fbs_sse_f64
#include "sse.h"
#include "kernels.h"
