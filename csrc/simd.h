// The vector types and operations that the algorithms are written in, once for all instruction sets.
//
// Each .c file compiles the algorithms for one instruction set and one type of key. It defines LANE_BYTES and
// INTEGERS, and includes the instruction set's header. That header defines VECTOR_BYTES, includes this one,
// and implements the operations below. Only such headers may use intrinsics. Arithmetic and bitwise operators
// work on the vector types directly, and & works on masks. The header also defines TARGET_END, which ends its
// target pragma.
//
// A lane is as wide as a key. As on x86, a word has 16 bits and a dword 32. A quad is 128 bits of a vector.
//
// Masks:
//   at_most(a, b), below(a, b)   the masks of a <= b and a < b, which are false where either is NaN
//   has_sign(i)                  the mask of the negative lanes
//   has_bit(i, b)                the mask of the lanes that have the bit b set. Only the sign of each of its
//                                lanes is valid, so it is only for choose, any, all and unless.
//   any(m), all(m)               whether lanes of a mask are set
//   unless(m, n)                 m without the lanes of n
//   choose(m, yes, no)           a blend
//   add_if(m, i, j)              i + j where m is set; increment_if, decrement_if and flip_if likewise
//   dword_signs(d)               the top bit of each dword, as the bits of an integer
//
// Arithmetic:
//   clamp(z, low, high)          a clamp that gives high for NaN
//   minimum(a, b), maximum(a, b) a if it is strictly the smaller or the larger, and otherwise b
//   clamp_signed(i, low, high)   a clamp of signed integers
//   min_dwords(a, b)             the unsigned minimum of each dword
//   multiply_dwords(a, b)        the 64-bit products of the low dwords of each 64 bits
//   multiply_add(a, b, c)        a * b + c, with one rounding if HAS_FMA, and otherwise with two
//   rounded(x)                   x, which the compiler may not fuse into what follows
//   shift_right(i, counts)       each lane by its own count; shift_right_all takes one count for all
//
// Loads and stores:
//   load_index, store_index      between lanes and the 32-bit integers of a batch
//   store_truncated(p, x, times) x as 32-bit integers, times a constant; x must lie in [0, 2^31)
//   store_bytes(p, four)         four vectors of dwords below 256, as one vector of bytes
//   load_floats, store_floats    between lanes of doubles and floats in memory
//
// Shuffles:
//   join(quads)                  quads as one vector
//   evens(a, b), odds(a, b)      every other lane of a and then of b, within each quad
//   low_dwords(a, b)             two vectors of 64-bit lanes as one of dwords
//   last_dwords(four)            in each quad, the last dword of each of four vectors
//   lookup(table, entries, c)    an item of a table in up to two registers. The control c is CONTROL times
//                                the item's number, which is the form that this set's permute takes.
//   lookup_dword(table, i)       the same among dwords, by the low bits of i; AVX-512 also has lookup_word
//
// Counting:
//   count_node(keys, width, z)   how many keys of an aligned node, no wider than a vector, are <= z
//   row                          the type of the vector in which a window is compared
//   count_rows(sums)             the number of lanes that are set in each of four sums of compared rows
//   tally_prints(low, high, p)   compares fingerprints. In each quad, low[j] and high[j] are a cell, and
//                                dword j of p is a query's fingerprint, twice. Dword j of the result is 1
//                                for each of the cell's 14 fingerprints that is above the query's, plus 16
//                                for each that is equal.
#pragma once

#include "fbs.h"

// This catches build systems that do not end with the flags of csrc.go. Only gcc has the second macro.
#if __FINITE_MATH_ONLY__ || (defined(__GCC_IEC_559) && __GCC_IEC_559 == 0)
#error "fbs needs IEEE 754 arithmetic: remove the flags that relax it, or end them with -fno-fast-math"
#endif

#define PRAGMA(text) _Pragma(#text)
#ifdef __clang__
#define UNROLL PRAGMA(unroll)
#else
#define UNROLL PRAGMA(GCC unroll 16)
#endif

// An INLINE function is specialized for its constant arguments, as a template would be. Those may be
// functions.
#define INLINE static inline __attribute__((always_inline))
// A NOINLINE function is compiled only once, which shortens every user's first build.
#define NOINLINE static __attribute__((noinline))

// A real is the float that is as wide as a lane.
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
    QUADS = VECTOR_BYTES / 16,    // quads in a vector
    QUAD_LANES = 16 / LANE_BYTES, // lanes in a quad
    GROUP = 16, // Kernels take queries in multiples of this, which is the most lanes of any vector.
};

// These vectors load from and store to any address.
typedef real vreal __attribute__((vector_size(VECTOR_BYTES), aligned(1), may_alias));
typedef signed_lane vsigned __attribute__((vector_size(VECTOR_BYTES), aligned(1), may_alias));
typedef uint64_t vqword __attribute__((vector_size(VECTOR_BYTES), aligned(1), may_alias));
typedef lane vint __attribute__((vector_size(VECTOR_BYTES), aligned(1), may_alias));
typedef uint32_t vdword __attribute__((vector_size(VECTOR_BYTES), aligned(1), may_alias));
typedef uint32_t quad __attribute__((vector_size(16), aligned(1), may_alias));

// A number is a key or a query. Unsigned integers come as signed ones: see as_signed.
#if INTEGERS
typedef signed_lane number;
typedef vsigned vnumber;
#else
typedef real number;
typedef vreal vnumber;
#endif

#include "params.h"
