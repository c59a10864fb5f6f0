//go:build cgo && amd64 && !purego

#define LANE_BYTES 8
#define INTEGERS 0
#define UNIT fbs_avx2_f64
#include "avx2.h"
#include "kernels.h"
