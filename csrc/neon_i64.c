//go:build cgo && arm64 && !purego

#define LANE_BYTES 8
#define INTEGERS 1
#define UNIT fbs_neon_i64
#include "neon.h"
#include "kernels.h"
