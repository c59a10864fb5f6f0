// The vocabulary on AVX-512 F, DQ, BW and VL. See types.h.
#pragma once

#define VECTOR_BYTES 64
#include "types.h"

TARGET_BEGIN("avx512f,avx512dq,avx512bw,avx512vl,avx2,fma,popcnt")

#if REAL_BYTES == 4
typedef __mmask16 vmask;
INLINE vmask at_most(vreal a, vreal b) { return _mm512_cmp_ps_mask(a, b, _CMP_LE_OQ); }
INLINE vmask has_bit(vint i, unsigned bit) {
    return _mm512_test_epi32_mask((__m512i)i, _mm512_set1_epi32(bit));
}
INLINE void store_truncated(int32_t *p, vreal x) { *(vint *)p = (vint)_mm512_cvttps_epi32(x); }
INLINE vint load_index(const int32_t *p) { return *(const vint *)p; }
INLINE void store_index(int32_t *p, vint i) { *(vint *)p = i; }
INLINE vint evens(vint a, vint b) { return (vint)_mm512_shuffle_ps((vreal)a, (vreal)b, 0x88); }
INLINE vint odds(vint a, vint b) { return (vint)_mm512_shuffle_ps((vreal)a, (vreal)b, 0xdd); }
#else
typedef __mmask8 vmask;
INLINE vmask at_most(vreal a, vreal b) { return _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ); }
INLINE vmask has_bit(vint i, unsigned bit) {
    return _mm512_test_epi64_mask((__m512i)i, _mm512_set1_epi64(bit));
}
INLINE void store_truncated(int32_t *p, vreal x) { *(__m256i_u *)p = _mm512_cvttpd_epi32(x); }
INLINE vint load_index(const int32_t *p) {
    return (vint)_mm512_cvtepu32_epi64(_mm256_loadu_si256((const __m256i_u *)p));
}
INLINE void store_index(int32_t *p, vint i) {
    _mm256_storeu_si256((__m256i_u *)p, _mm512_cvtepi64_epi32((__m512i)i));
}
INLINE vint evens(vint a, vint b) { return (vint)_mm512_unpacklo_pd((vreal)a, (vreal)b); }
INLINE vint odds(vint a, vint b) { return (vint)_mm512_unpackhi_pd((vreal)a, (vreal)b); }
#endif

INLINE vint choose(vmask m, vint yes, vint no) {
    return (vint)LANE(_mm512_mask_blend)(m, (__m512i)no, (__m512i)yes);
}
INLINE vint add_if(vmask m, vint i, vint j) {
    return (vint)LANE(_mm512_mask_add)((__m512i)i, m, (__m512i)i, (__m512i)j);
}
INLINE vint increment_if(vmask m, vint i) { return add_if(m, i, (vint){0} + 1); }
INLINE vint flip_if(vmask m, vint i) {
    return (vint)LANE(_mm512_mask_xor)((__m512i)i, m, (__m512i)i, _mm512_set1_epi32(-1));
}
INLINE vreal minimum(vreal a, vreal b) { return REAL(_mm512_min)(a, b); }
INLINE vreal maximum(vreal a, vreal b) { return REAL(_mm512_max)(a, b); }
INLINE vreal multiply_subtract(vreal a, vreal b, vreal c) { return REAL(_mm512_fmsub)(a, b, c); }
INLINE vint shift_right(vint i, vint counts) { return (vint)LANE(_mm512_srlv)((__m512i)i, (__m512i)counts); }

INLINE vint join(const __m128i *quads) {
    __m256i low = _mm256_set_m128i(quads[1], quads[0]), high = _mm256_set_m128i(quads[3], quads[2]);
    return (vint)_mm512_inserti64x4(_mm512_castsi256_si512(low), high, 1);
}

INLINE vint pick(const vint *table, unsigned entries, vint i) {
    if (entries <= LANES) return (vint)LANE(_mm512_permutexvar)((__m512i)i, (__m512i)table[0]);
    return (vint)LANE(_mm512_permutex2var)((__m512i)table[0], (__m512i)i, (__m512i)table[1]);
}

INLINE vint pick_dword(const vint *table, vint i) {
    const __mmask16 low_dwords = REAL_BYTES == 4 ? 0xffff : 0x5555;
    return (vint)_mm512_maskz_permutex2var_epi32(low_dwords, (__m512i)table[0], (__m512i)i,
                                                 (__m512i)table[1]);
}

INLINE void load_tail(real *group, const real *z, size_t m) {
    for (size_t k = 0; k < GROUP; k += LANES)
        *(vreal *)(group + k) = REAL(_mm512_maskz_loadu)((vmask)(((1u << m) - 1) >> k), z + (k < m ? k : 0));
}

INLINE void store_tail(int32_t *out, const int32_t *group, size_t m) {
    _mm512_mask_storeu_epi32(out, (__mmask16)((1u << m) - 1), _mm512_loadu_si512(group));
}
