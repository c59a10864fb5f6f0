//go:build cgo && amd64 && !purego

#define LANE_BYTES 4
#define INTEGERS 1
#define UNIT fbs_avx2_i32
#include "avx2.h"
#include "kernels.h"
