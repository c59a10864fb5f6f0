//go:build cgo && amd64 && !purego

#define LANE_BYTES 8
#define INTEGERS 1
#define UNIT fbs_avx2_i64
#include "avx2.h"
#include "kernels.h"
