// The vocabulary: the types and operations that the algorithms are written in.
//
// A unit defines LANE_BYTES and INTEGERS. Its keys are numbers: floats, or signed integers if INTEGERS is 1.
// A real is the float of that size either way. The instruction set's header defines VECTOR_BYTES and includes
// this one. Arithmetic and bitwise operators work on the vector types directly, and & on masks.
// That header supplies the rest, and only it may use intrinsics:
//
//   at_most(a, b), below(a, b)   the masks of a <= b and a < b, false where either is NaN
//   any(m), all(m)               whether lanes of a mask are set; unless(m, n) is m without n
//   choose(m, yes, no)           a blend; has_bit(i, bit) makes a mask for it
//   add_if(m, i, j)              i + j where m is set; increment_if, decrement_if and flip_if likewise
//   clamp(z, low, high)          high for NaN
//   minimum(a, b), maximum(a, b) a if it is strictly the smaller or the larger, and otherwise b
//   clamp_signed(i, low, high)   the same for signed lanes; has_sign(i) is the mask of the negative ones
//   multiply_dwords(a, b)        the 64-bit products of the low dwords of each 64 bits
//   dword_signs(d)               the top bit of each dword, as the bits of an integer
//   tally_prints(low, high, p)   in each 128 bits, low[j] and high[j] hold 14 words, and dword j of p one
//   word
//                                twice: 1 for each of the 14 that is above it, plus 16 for each that is equal
//   last_dwords(four)            in each 128 bits, the last dword of each of four vectors
//   least_dwords(a, b)           the unsigned minimum of each 32 bits
//   multiply_add(a, b, c)        with one rounding if HAS_FMA, and otherwise with two
//   rounded(x)                   x, which the compiler may not fuse into what follows
//   shift_right(i, counts)       each lane by its own count; shift_right_all takes one for all
//   store_truncated(p, x, times) as 32-bit integers, times a constant; x is in [0, 2^31)
//   load_index, store_index      between lanes and the 32-bit integers of a batch
//   low_dwords(a, b)             two vectors of 64-bit lanes as one of dwords
//   store_bytes(p, four)         four vectors of dwords below 256, as one of bytes
//   load_floats, store_floats    between lanes of doubles and floats in memory
//   load_tail, store_tail        copies of less than a group
//   join(quads)                  128-bit pieces as one vector
//   evens, odds                  every other lane of a and then of b, within each 128 bits
//   pick(table, entries, place)  a lookup in up to two registers, where place is PLACE times a lane's number
//   pick_dword(table, i)         the same among dwords, by the low bits of i; with 512 bits, pick_word too
//   count_node(keys, width, z)   how many keys of an aligned node, no wider than a vector, are <= z
//   row, count_rows(sums)        the vector that a window is compared in; the lanes set in four sums of them
#pragma once

#include "fbs.h"

// For builds that do not end with the flags of csrc.go. Only gcc has the second macro.
#if __FINITE_MATH_ONLY__ || (defined(__GCC_IEC_559) && __GCC_IEC_559 == 0)
#error "fbs needs IEEE 754 arithmetic: remove the flags that relax it, or end them with -fno-fast-math"
#endif

#define PRAGMA(text) _Pragma(#text)
#ifdef __clang__
#define UNROLL PRAGMA(unroll)
#else
#define UNROLL PRAGMA(GCC unroll 16)
#endif

// Constant arguments of an INLINE function, functions among them, specialize it as a template's would.
#define INLINE static inline __attribute__((always_inline))
// A SHARED function is compiled once, which shortens every user's first build.
#define SHARED static __attribute__((noinline))

#if LANE_BYTES == 4
typedef float real;
typedef uint32_t lane;
typedef int32_t signed_lane;
enum { MANTISSA_BITS = 23 };
#else
typedef double real;
typedef uint64_t lane;
typedef int64_t signed_lane;
enum { MANTISSA_BITS = 52 };
#endif
#define SIGN_BIT ((lane)1 << (8 * LANE_BYTES - 1))

enum {
    LANES = VECTOR_BYTES / LANE_BYTES,
    DWORDS = VECTOR_BYTES / 4,
    QUADS = VECTOR_BYTES / 16,    // 128-bit pieces of a vector
    QUAD_LANES = 16 / LANE_BYTES, // lanes of such a piece
    GROUP = 16,                   // kernels take queries in multiples of this, the most lanes of any vector
};

// These load from and store to any address.
typedef real vreal __attribute__((vector_size(VECTOR_BYTES), aligned(1), may_alias));
typedef signed_lane vsigned __attribute__((vector_size(VECTOR_BYTES), aligned(1), may_alias));
typedef uint64_t vqword __attribute__((vector_size(VECTOR_BYTES), aligned(1), may_alias));
typedef lane vint __attribute__((vector_size(VECTOR_BYTES), aligned(1), may_alias));
typedef uint32_t vdword __attribute__((vector_size(VECTOR_BYTES), aligned(1), may_alias));
typedef uint32_t quad __attribute__((vector_size(16), aligned(1), may_alias));

#if INTEGERS
typedef signed_lane number;
typedef vsigned vnumber;
#else
typedef real number;
typedef vreal vnumber;
#endif

#include "params.h"
