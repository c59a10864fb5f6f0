//go:build cgo && amd64 && !purego

#define LANE_BYTES 4
#define INTEGERS 1
#define UNIT fbs_avx512_i32
#include "avx512.h"
#include "kernels.h"
