//go:build cgo && amd64 && !purego

#define LANE_BYTES 8
#define INTEGERS 0
#define UNIT fbs_avx512_f64
#include "avx512.h"
#include "kernels.h"
