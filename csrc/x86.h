// The operations of simd.h that all x86 instruction sets share. The including header defines TARGET, which
// lists the CPU features that it needs.
#pragma once

#if VECTOR_BYTES == 16
#include <nmmintrin.h> // This takes a tenth as long to parse as immintrin.h.
#else
#include <immintrin.h>
#endif

#include "simd.h"

// Go rejects -mfma in a #cgo line, and a package-wide -mavx2 would reach the SSE kernels,
// so each unit names its own target.
#ifdef __clang__
#define TARGET_BEGIN(features) \
    PRAGMA(clang attribute push(__attribute__((target(features))), apply_to = function))
#define TARGET_END PRAGMA(clang attribute pop)
#else
#define TARGET_BEGIN(features) PRAGMA(GCC target(features))
#define TARGET_END
#endif

TARGET_BEGIN(TARGET)

#define HAS_FMA (VECTOR_BYTES >= 32)

// These macros name intrinsics. REAL and LANE add the suffix for a lane of floats or of integers, and FULL
// adds the prefix for a whole vector.
#if LANE_BYTES == 4
#define REAL(intrinsic) intrinsic##_ps
#define LANE(intrinsic) intrinsic##_epi32
#else
#define REAL(intrinsic) intrinsic##_pd
#define LANE(intrinsic) intrinsic##_epi64
#endif

#if VECTOR_BYTES == 16
#define FULL(intrinsic) _mm_##intrinsic
typedef __m128i bits;
#elif VECTOR_BYTES == 32
#define FULL(intrinsic) _mm256_##intrinsic
typedef __m256i bits;
#else
#define FULL(intrinsic) _mm512_##intrinsic
typedef __m512i bits;
#endif
#define APPLY(macro, argument) macro(argument)
#define FULL_REAL(intrinsic) APPLY(FULL, REAL(intrinsic))
#define FULL_LANE(intrinsic) APPLY(FULL, LANE(intrinsic))

INLINE vreal minimum(vreal a, vreal b) { return FULL_REAL(min)(a, b); }
INLINE vreal maximum(vreal a, vreal b) { return FULL_REAL(max)(a, b); }
INLINE vreal clamp(vreal z, vreal low, vreal high) { return maximum(minimum(z, high), low); }
INLINE vint min_dwords(vint a, vint b) { return (vint)FULL(min_epu32)((bits)a, (bits)b); }
INLINE vqword multiply_dwords(vint a, vint b) { return (vqword)FULL(mul_epu32)((bits)a, (bits)b); }

INLINE vreal rounded(vreal x) {
    __asm__("" : "+v"(x));
    return x;
}

#if HAS_FMA
INLINE vreal multiply_add(vreal a, vreal b, vreal c) { return FULL_REAL(fmadd)(a, b, c); }
INLINE vint shift_right(vint i, vint counts) { return (vint)FULL_LANE(srlv)((bits)i, (bits)counts); }
// On Intel, a count for each lane takes one micro-operation where a count for all takes two.
INLINE vint shift_right_all(vint i, unsigned count) { return shift_right(i, (vint){0} + count); }
#else
INLINE vint shift_right_all(vint i, unsigned count) { return i >> count; }
INLINE vreal multiply_add(vreal a, vreal b, vreal c) { return a * b + c; }
#endif

#if LANE_BYTES == 4
INLINE void store_truncated(int32_t *p, vreal x, unsigned times) {
    *(vint *)p = (vint)FULL(cvttps_epi32)(x) * times;
}
INLINE vint load_index(const int32_t *p) { return *(const vint *)p; }
INLINE void store_index(int32_t *p, vint i) { *(vint *)p = i; }
INLINE vint evens(vint a, vint b) { return (vint)FULL(shuffle_ps)((vreal)a, (vreal)b, 0x88); }
INLINE vint odds(vint a, vint b) { return (vint)FULL(shuffle_ps)((vreal)a, (vreal)b, 0xdd); }
#else
INLINE vint evens(vint a, vint b) { return (vint)FULL(unpacklo_pd)((vreal)a, (vreal)b); }
INLINE vint odds(vint a, vint b) { return (vint)FULL(unpackhi_pd)((vreal)a, (vreal)b); }
#endif

INLINE vint in_order(vint dwords);

// Packing works within each quad, which leaves the result's dwords shuffled. in_order puts them back.
INLINE void store_bytes(uint8_t *p, const vint *v) {
    bits low = FULL(packs_epi32)((bits)v[0], (bits)v[1]), high = FULL(packs_epi32)((bits)v[2], (bits)v[3]);
    *(vint *)p = in_order((vint)FULL(packus_epi16)(low, high));
}

#define IN_EACH_QUAD(low, high) \
    FULL(unpacklo_epi64)((bits)((vqword){0} + (low)), (bits)((vqword){0} + (high)))

// tally_cell subtracts the query's fingerprint from each word of a cell, and packs the differences to bytes,
// which keeps their signs. The minimum then leaves 1 for a fingerprint above the query's, 0 for a tie, and a
// negative number for one below. It also makes the last two bytes negative, since they are not fingerprints.
// A byte shuffle turns those three cases into 1, 16 and 0, and the sum of absolute differences adds them up.
INLINE bits tally_cell(vint low, vint high, bits twice) {
    const bits most = IN_EACH_QUAD(0x0101010101010101, 0xffff010101010101), weights = IN_EACH_QUAD(0x0110, 0);
    const bits signs =
        FULL(packs_epi16)(FULL(sub_epi16)((bits)low, twice), FULL(sub_epi16)((bits)high, twice));
    return FULL(sad_epu8)(FULL(shuffle_epi8)(weights, FULL(min_epi8)(signs, most)), (bits){0});
}

INLINE vdword tally_prints(const vint *low, const vint *high, vdword twice) {
    const bits t = (bits)twice;
    const bits first = FULL(packs_epi32)(tally_cell(low[0], high[0], FULL(shuffle_epi32)(t, 0x00)),
                                         tally_cell(low[1], high[1], FULL(shuffle_epi32)(t, 0x55)));
    const bits second = FULL(packs_epi32)(tally_cell(low[2], high[2], FULL(shuffle_epi32)(t, 0xaa)),
                                          tally_cell(low[3], high[3], FULL(shuffle_epi32)(t, 0xff)));
    return (vdword)FULL(madd_epi16)(FULL(packs_epi32)(first, second), FULL(set1_epi16)(1));
}

INLINE vdword last_dwords(const vint *v) {
    return (vdword)FULL(unpackhi_epi64)(FULL(unpackhi_epi32)((bits)v[0], (bits)v[1]),
                                        FULL(unpackhi_epi32)((bits)v[2], (bits)v[3]));
}

INLINE int count_node(const real *node, unsigned width, real z) {
    int passed;
    switch (width * LANE_BYTES) {
#if VECTOR_BYTES == 64
    case 64:
        passed = _mm512_cmp_pd_mask(_mm512_load_pd(node), _mm512_set1_pd(z), _CMP_LE_OQ);
        break; // 8 doubles
#endif
#if VECTOR_BYTES >= 32
    case 32:
        passed = REAL(_mm256_movemask)(
            REAL(_mm256_cmp)(REAL(_mm256_load)(node), REAL(_mm256_set1)(z), _CMP_LE_OQ));
        break;
#endif
    case 16: passed = REAL(_mm_movemask)(REAL(_mm_cmple)(REAL(_mm_load)(node), REAL(_mm_set1)(z))); break;
    default: // The node has two floats.
        passed = _mm_movemask_ps(
                     _mm_cmple_ps((__m128)_mm_loadl_epi64((const void *)node), _mm_set1_ps((float)z))) &
                 3;
    }
    return __builtin_popcount((unsigned)passed);
}

// A row has at most 256 bits. The rows of four queries are counted together, which costs less than a mask
// move and a popcount for each. pack_rows first narrows their dwords to bytes.
#if VECTOR_BYTES == 16
typedef quad row;
INLINE __m128i pack_rows(const row *r) {
    return _mm_packs_epi16(_mm_packs_epi32((bits)r[0], (bits)r[1]), _mm_packs_epi32((bits)r[2], (bits)r[3]));
}
#else
typedef uint32_t row __attribute__((vector_size(32)));
INLINE __m128i pack_rows(const row *r) {
    __m256i bytes = _mm256_packs_epi16(_mm256_packs_epi32((__m256i)r[0], (__m256i)r[1]),
                                       _mm256_packs_epi32((__m256i)r[2], (__m256i)r[3]));
    return _mm_add_epi8(_mm256_castsi256_si128(bytes), _mm256_extracti128_si256(bytes, 1));
}
#endif

INLINE quad count_rows(const row *sums) {
    // A 64-bit key sets two dwords, of which only one must count. A set lane is -1, so the sum is negated.
    __m128i pairs = _mm_maddubs_epi16(_mm_set1_epi16(LANE_BYTES == 4 ? 0x0101 : 0x0001), pack_rows(sums));
    return (quad)_mm_madd_epi16(pairs, _mm_set1_epi16(-1));
}
