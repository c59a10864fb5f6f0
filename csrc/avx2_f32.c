//go:build cgo && amd64 && !purego

#define REAL_BYTES 4
#define UNIT fbs_avx2_f32
#define DOUBLE_UNIT fbs_avx2_f64
#include "avx2.h"
#include "kernels.h"
