//go:build cgo && arm64 && !purego

#define LANE_BYTES 4
#define INTEGERS 1
#define UNIT fbs_neon_i32
#include "neon.h"
#include "kernels.h"
