//go:build cgo && arm64 && !purego

#define LANE_BYTES 8
#define INTEGERS 0
#define UNIT fbs_neon_f64
#include "neon.h"
#include "kernels.h"
