// The operations of simd.h on AVX2 with FMA.
#pragma once

#define VECTOR_BYTES 32
#define TARGET "avx2,fma,popcnt"
#include "x86.h"

// AVX2 permutes only dwords by a variable index, so a 64-bit lane moves as two. Both halves of its control
// hold the number of its first dword, and permute adds one to the upper half.
#define CONTROL ((lane)(LANE_BYTES == 4 ? 1 : 0x200000002))
#include "x86_lane_masks.h"

INLINE vint permute_dwords(vint table, vint i) {
    return (vint)_mm256_permutevar8x32_epi32((bits)table, (bits)i);
}
INLINE vint permute(vint table, vint control) { return permute_dwords(table, control | (lane)0x100000000); }
// in_order undoes the shuffle that packing causes: see store_bytes.
INLINE vint in_order(vint dwords) { return permute_dwords(dwords, (vint)(vdword){0, 4, 1, 5, 2, 6, 3, 7}); }

INLINE vint join(const quad *quads) {
    return (vint)_mm256_inserti128_si256(_mm256_castsi128_si256((__m128i)quads[0]), (__m128i)quads[1], 1);
}

#if LANE_BYTES == 8
INLINE void store_truncated(int32_t *p, vreal x, unsigned times) {
    *(quad *)p = (quad)_mm256_cvttpd_epi32(x) * times;
}
INLINE vint load_index(const int32_t *p) { return (vint)_mm256_cvtepu32_epi64((__m128i)(*(const quad *)p)); }
INLINE void store_index(int32_t *p, vint i) {
    *(quad *)p =
        (quad)_mm256_castsi256_si128((bits)permute_dwords(i, (vint)(vdword){0, 2, 4, 6, 0, 2, 4, 6}));
}
INLINE vint low_dwords(vint a, vint b) {
    return (vint)_mm256_permute4x64_epi64((bits)_mm256_shuffle_ps((__m256)a, (__m256)b, 0x88), 0xd8);
}
INLINE vreal load_floats(const float *p) { return _mm256_cvtps_pd(_mm_loadu_ps(p)); }
INLINE void store_floats(float *p, vreal x) { _mm_storeu_ps(p, _mm256_cvtpd_ps(x)); }
#endif
