// The vocabulary on AVX2 with FMA. See types.h.
#pragma once

#define VECTOR_BYTES 32
#include "types.h"

TARGET_BEGIN("avx2,fma,popcnt")

#include "narrow.h"

INLINE vmask at_most(vreal a, vreal b) { return (vmask)REAL(_mm256_cmp)(a, b, _CMP_LE_OQ); }
INLINE vint choose(vmask m, vint yes, vint no) {
    return (vint)REAL(_mm256_blendv)((vreal)no, (vreal)yes, (vreal)m);
}
INLINE vreal minimum(vreal a, vreal b) { return REAL(_mm256_min)(a, b); }
INLINE vreal maximum(vreal a, vreal b) { return REAL(_mm256_max)(a, b); }
INLINE vreal multiply_subtract(vreal a, vreal b, vreal c) { return REAL(_mm256_fmsub)(a, b, c); }
INLINE vint shift_right(vint i, vint counts) { return (vint)LANE(_mm256_srlv)((__m256i)i, (__m256i)counts); }
INLINE vint join(const __m128i *quads) { return (vint)_mm256_set_m128i(quads[1], quads[0]); }

#if REAL_BYTES == 4
INLINE void store_truncated(int32_t *p, vreal x) { *(vint *)p = (vint)_mm256_cvttps_epi32(x); }
INLINE vint load_index(const int32_t *p) { return *(const vint *)p; }
INLINE void store_index(int32_t *p, vint i) { *(vint *)p = i; }
INLINE vint evens(vint a, vint b) { return (vint)_mm256_shuffle_ps((vreal)a, (vreal)b, 0x88); }
INLINE vint odds(vint a, vint b) { return (vint)_mm256_shuffle_ps((vreal)a, (vreal)b, 0xdd); }
#else
INLINE void store_truncated(int32_t *p, vreal x) { *(__m128i_u *)p = _mm256_cvttpd_epi32(x); }
INLINE vint load_index(const int32_t *p) {
    return (vint)_mm256_cvtepu32_epi64(_mm_loadu_si128((const __m128i_u *)p));
}
INLINE void store_index(int32_t *p, vint i) {
    __m256i low_dwords = _mm256_permutevar8x32_epi32((__m256i)i, _mm256_setr_epi32(0, 2, 4, 6, 0, 2, 4, 6));
    *(__m128i_u *)p = _mm256_castsi256_si128(low_dwords);
}
INLINE vint evens(vint a, vint b) { return (vint)_mm256_unpacklo_pd((vreal)a, (vreal)b); }
INLINE vint odds(vint a, vint b) { return (vint)_mm256_unpackhi_pd((vreal)a, (vreal)b); }
#endif

// permute picks items of size bytes. Only dwords move by a variable index, so a double moves as two.
INLINE vint permute(vint table, vint i, unsigned size) {
    if (size == 8) i = (vint)_mm256_shuffle_epi32((__m256i)(i + i), 0xa0) | (lane)(1ull << 32);
    return (vint)_mm256_permutevar8x32_epi32((__m256i)table, (__m256i)i);
}
