// The vocabulary on SSE4.2 with POPCNT. See types.h.
#pragma once

#define VECTOR_BYTES 16
#include "types.h"

TARGET_BEGIN("sse4.2,popcnt")

#include "narrow.h"

INLINE vmask at_most(vreal a, vreal b) { return (vmask)REAL(_mm_cmple)(a, b); }
INLINE vint choose(vmask m, vint yes, vint no) {
    return (vint)REAL(_mm_blendv)((vreal)no, (vreal)yes, (vreal)m);
}
INLINE vreal minimum(vreal a, vreal b) { return REAL(_mm_min)(a, b); }
INLINE vreal maximum(vreal a, vreal b) { return REAL(_mm_max)(a, b); }
INLINE vint join(const __m128i *quads) { return (vint)quads[0]; }

// SSE shifts all lanes by one count, so shift_right shifts once for each lane and blends.
INLINE __m128 shifted(vint i, __m128i count) { return (__m128)LANE(_mm_srl)((__m128i)i, count); }

#if REAL_BYTES == 4
INLINE void store_truncated(int32_t *p, vreal x) { *(vint *)p = (vint)_mm_cvttps_epi32(x); }
INLINE vint load_index(const int32_t *p) { return *(const vint *)p; }
INLINE void store_index(int32_t *p, vint i) { *(vint *)p = i; }
INLINE vint evens(vint a, vint b) { return (vint)_mm_shuffle_ps((vreal)a, (vreal)b, 0x88); }
INLINE vint odds(vint a, vint b) { return (vint)_mm_shuffle_ps((vreal)a, (vreal)b, 0xdd); }
INLINE vint shift_right(vint i, vint counts) {
    __m128i even = (__m128i)counts & UINT32_MAX, odd = _mm_srli_epi64((__m128i)counts, 32);
    __m128 low = _mm_blend_ps(shifted(i, even), shifted(i, odd), 2);
    __m128 high = _mm_blend_ps(shifted(i, _mm_srli_si128(even, 8)), shifted(i, _mm_srli_si128(odd, 8)), 8);
    return (vint)_mm_blend_ps(low, high, 12);
}
#else
INLINE void store_truncated(int32_t *p, vreal x) { _mm_storeu_si64(p, _mm_cvttpd_epi32(x)); }
INLINE vint load_index(const int32_t *p) { return (vint)_mm_cvtepu32_epi64(_mm_loadu_si64(p)); }
INLINE void store_index(int32_t *p, vint i) { _mm_storeu_si64(p, _mm_shuffle_epi32((__m128i)i, 8)); }
INLINE vint evens(vint a, vint b) { return (vint)_mm_unpacklo_pd((vreal)a, (vreal)b); }
INLINE vint odds(vint a, vint b) { return (vint)_mm_unpackhi_pd((vreal)a, (vreal)b); }
INLINE vint shift_right(vint i, vint counts) {
    __m128 low = shifted(i, (__m128i)counts), high = shifted(i, _mm_srli_si128((__m128i)counts, 8));
    return (vint)_mm_blend_ps(low, high, 12);
}
#endif

// permute picks items of size bytes with a byte shuffle.
INLINE vint permute(vint table, vint i, unsigned size) {
    const __m128i byte = _mm_setr_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    __m128i start = _mm_shuffle_epi8((__m128i)(i * size & 15), byte & _mm_set1_epi8((char)-REAL_BYTES));
    return (vint)_mm_shuffle_epi8((__m128i)table, start | (byte & _mm_set1_epi8((char)(size - 1))));
}
