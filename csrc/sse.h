// The operations of simd.h on SSE4.2 with POPCNT.
#pragma once

#define VECTOR_BYTES 16
#define TARGET "sse4.2,popcnt"
#include "x86.h"

// SSE permutes only bytes. Each byte of a control holds the number of the lane's first byte, and permute adds
// 0, 1, 2 ... to those.
#define CONTROL ((lane)0x0101010101010101 * LANE_BYTES)
#include "x86_lane_masks.h"

INLINE vint permute(vint table, vint control) {
    return (vint)_mm_shuffle_epi8((bits)table, (bits)(control | (lane)0x0706050403020100));
}

INLINE vint permute_dwords(vint table, vint i) {
    const bits byte = _mm_setr_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    bits start = _mm_shuffle_epi8((bits)(i * 4 & 15), byte & _mm_set1_epi8(-LANE_BYTES));
    return (vint)_mm_shuffle_epi8((bits)table, start | (byte & _mm_set1_epi8(3)));
}

INLINE vint in_order(vint dwords) { return dwords; }
INLINE vint join(const quad *quads) { return (vint)quads[0]; }

// SSE shifts all lanes by one count, so shift_right shifts once for each lane and blends.
INLINE __m128 shifted(vint i, bits count) { return (__m128)LANE(_mm_srl)((bits)i, count); }

#if LANE_BYTES == 4
INLINE vint shift_right(vint i, vint counts) {
    bits even = (bits)counts & UINT32_MAX, odd = _mm_srli_epi64((bits)counts, 32);
    __m128 low = _mm_blend_ps(shifted(i, even), shifted(i, odd), 2);
    __m128 high = _mm_blend_ps(shifted(i, _mm_srli_si128(even, 8)), shifted(i, _mm_srli_si128(odd, 8)), 8);
    return (vint)_mm_blend_ps(low, high, 12);
}
#else
INLINE vint shift_right(vint i, vint counts) {
    __m128 low = shifted(i, (bits)counts), high = shifted(i, _mm_srli_si128((bits)counts, 8));
    return (vint)_mm_blend_ps(low, high, 12);
}

INLINE bits load_half(const void *p) { return _mm_loadl_epi64(p); }
INLINE void store_half(void *p, bits x) { __builtin_memcpy(p, &x, 8); }
INLINE void store_truncated(int32_t *p, vreal x, unsigned times) {
    store_half(p, (bits)((quad)_mm_cvttpd_epi32(x) * times));
}
INLINE vint load_index(const int32_t *p) { return (vint)_mm_cvtepu32_epi64(load_half(p)); }
INLINE void store_index(int32_t *p, vint i) { store_half(p, _mm_shuffle_epi32((bits)i, 8)); }
INLINE vint low_dwords(vint a, vint b) { return (vint)_mm_shuffle_ps((__m128)a, (__m128)b, 0x88); }
INLINE vreal load_floats(const float *p) { return _mm_cvtps_pd((__m128)load_half(p)); }
INLINE void store_floats(float *p, vreal x) { store_half(p, (bits)_mm_cvtpd_ps(x)); }
#endif
