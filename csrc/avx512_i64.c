//go:build cgo && amd64 && !purego

#define LANE_BYTES 8
#define INTEGERS 1
#define UNIT fbs_avx512_i64
#include "avx512.h"
#include "kernels.h"
