//go:build cgo && amd64 && !purego

#define REAL_BYTES 4
#define UNIT fbs_avx512_f32
#include "avx512.h"
#include "kernels.h"
