// The types of a unit, given its REAL_BYTES and VECTOR_BYTES, and the means to open its target.
//
// Arithmetic and bitwise operators work on the vector types directly. Each instruction set's header
// supplies the rest of the vocabulary:
//
//   at_most(a, b)             the mask of a <= b, false where either is NaN
//   choose(m, yes, no)        a blend
//   add_if(m, i, j)           i + j where m is set; increment_if and flip_if likewise
//   has_bit(i, bit)           a mask for choose
//   multiply_subtract         a * b - c with one rounding; not on SSE
//   minimum, maximum          b where either is NaN
//   store_truncated(p, x)     as 32-bit integers; x is in [0, 2^31)
//   shift_right(i, counts)    each lane by its own count
//   load_index, store_index   between lanes and the 32-bit integers of a batch
//   join(quads)               128-bit pieces as one vector
//   evens, odds               every other lane of a and then of b, within each 128 bits
//   pick, pick_dword          lookup in a table of up to two registers, by the low bits of the index
//   load_tail, store_tail     copies of less than a group
#pragma once

#include <immintrin.h>
#include <string.h>

#include "fbs.h"

#if __FINITE_MATH_ONLY__
#error "fbs needs IEEE comparisons: remove -ffast-math and -ffinite-math-only from CGO_CFLAGS"
#endif

// Go rejects -mfma in a #cgo line, and a package-wide -mavx2 would reach the SSE kernels,
// so each unit names its own target.
#define PRAGMA(text) _Pragma(#text)
#ifdef __clang__
#define TARGET_BEGIN(features) \
    PRAGMA(clang attribute push(__attribute__((target(features))), apply_to = function))
#define TARGET_END PRAGMA(clang attribute pop)
#define UNROLL PRAGMA(unroll)
#else
#define TARGET_BEGIN(features) PRAGMA(GCC target(features))
#define TARGET_END
#define UNROLL PRAGMA(GCC unroll 16)
#endif

// Constant arguments of an INLINE function, functions among them, specialize it as a template's would.
#define INLINE static inline __attribute__((always_inline))

#if REAL_BYTES == 4
typedef float real;
typedef uint32_t lane;
#define REAL(intrinsic) intrinsic##_ps
#define LANE(intrinsic) intrinsic##_epi32
#else
typedef double real;
typedef uint64_t lane;
#define REAL(intrinsic) intrinsic##_pd
#define LANE(intrinsic) intrinsic##_epi64
#endif

enum {
    LANES = VECTOR_BYTES / REAL_BYTES,
    DWORDS = VECTOR_BYTES / 4,
    QUADS = VECTOR_BYTES / 16,    // 128-bit pieces of a vector
    QUAD_LANES = 16 / REAL_BYTES, // lanes of such a piece
    GROUP = 16,                   // kernels take queries in multiples of this
};

// Both types load from and store to any address.
typedef real vreal __attribute__((vector_size(VECTOR_BYTES), aligned(1), may_alias));
typedef lane vint __attribute__((vector_size(VECTOR_BYTES), aligned(1), may_alias));
