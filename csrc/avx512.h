// The operations of simd.h on AVX-512 F, DQ, BW and VL.
#pragma once

#define VECTOR_BYTES 64
// From LLVM 18 to 21, 512-bit registers are a feature of their own, which zig cc leaves off.
// Apple's clang 17 is the first on such an LLVM.
#if __clang_major__ >= (defined(__apple_build_version__) ? 17 : 18) && __clang_major__ < 22
#define TARGET "avx512f,avx512dq,avx512bw,avx512vl,evex512,avx2,fma,popcnt"
#else
#define TARGET "avx512f,avx512dq,avx512bw,avx512vl,avx2,fma,popcnt"
#endif
#include "x86.h"

#define CONTROL ((lane)1)

#if LANE_BYTES == 4
typedef __mmask16 vmask;
#define TO_MASK(intrinsic) _mm512_##intrinsic##_epi32_mask
#define COMPARE _mm512_cmp_ps_mask
#else
typedef __mmask8 vmask;
#define TO_MASK(intrinsic) _mm512_##intrinsic##_epi64_mask
#define COMPARE _mm512_cmp_pd_mask

typedef uint32_t half __attribute__((vector_size(32), aligned(1), may_alias));
INLINE void store_truncated(int32_t *p, vreal x, unsigned times) {
    *(half *)p = (half)_mm512_cvttpd_epi32(x) * times;
}
INLINE vint load_index(const int32_t *p) { return (vint)_mm512_cvtepu32_epi64((__m256i)(*(const half *)p)); }
INLINE void store_index(int32_t *p, vint i) { *(half *)p = (half)_mm512_cvtepi64_epi32((bits)i); }
INLINE vint low_dwords(vint a, vint b) {
    const vdword even = {0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30};
    return (vint)_mm512_permutex2var_epi32((bits)a, (bits)even, (bits)b);
}
INLINE vreal load_floats(const float *p) { return _mm512_cvtps_pd(_mm256_loadu_ps(p)); }
INLINE void store_floats(float *p, vreal x) { _mm256_storeu_ps(p, _mm512_cvtpd_ps(x)); }
#endif

#if INTEGERS
INLINE vmask at_most(vnumber a, vnumber b) { return TO_MASK(cmple)((bits)a, (bits)b); }
#else
INLINE vmask at_most(vreal a, vreal b) { return COMPARE(a, b, _CMP_LE_OQ); }
INLINE vmask below(vreal a, vreal b) { return COMPARE(a, b, _CMP_LT_OQ); }
#endif
INLINE vmask has_bit(vint i, unsigned bit) { return TO_MASK(test)((bits)i, (bits)((vint){0} + bit)); }
INLINE vmask has_sign(vint i) { return TO_MASK(cmplt)((bits)i, _mm512_setzero_si512()); }
INLINE vint clamp_signed(vint i, vint low, vint high) {
    return (vint)LANE(_mm512_max)(LANE(_mm512_min)((bits)i, (bits)high), (bits)low);
}
INLINE unsigned dword_signs(vdword d) { return _mm512_movepi32_mask((bits)d); }
INLINE vmask unless(vmask m, vmask n) { return m & (vmask)~n; }
INLINE bool any(vmask m) { return m != 0; }
INLINE bool all(vmask m) { return m == (vmask)-1; }

INLINE vint choose(vmask m, vint yes, vint no) {
    return (vint)LANE(_mm512_mask_blend)(m, (bits)no, (bits)yes);
}
INLINE vint add_if(vmask m, vint i, vint j) {
    return (vint)LANE(_mm512_mask_add)((bits)i, m, (bits)i, (bits)j);
}
INLINE vint increment_if(vmask m, vint i) { return add_if(m, i, (vint){0} + 1); }
INLINE vint decrement_if(vmask m, vint i) { return add_if(m, i, (vint){0} - 1); }
INLINE vint flip_if(vmask m, vint i) {
    return (vint)LANE(_mm512_mask_xor)((bits)i, m, (bits)i, _mm512_set1_epi32(-1));
}

INLINE __m256i join_two(const quad *quads) {
    return _mm256_inserti128_si256(_mm256_castsi128_si256((__m128i)quads[0]), (__m128i)quads[1], 1);
}

INLINE vint join(const quad *quads) {
    return (vint)_mm512_inserti64x4(_mm512_castsi256_si512(join_two(quads)), join_two(quads + 2), 1);
}

INLINE vint lookup(const vint *table, unsigned entries, vint control) {
    if (entries <= LANES) return (vint)LANE(_mm512_permutexvar)((bits)control, (bits)table[0]);
    return (vint)LANE(_mm512_permutex2var)((bits)table[0], (bits)control, (bits)table[1]);
}

INLINE vint lookup_dword(const vint *table, vint i) {
    const __mmask16 low = LANE_BYTES == 4 ? 0xffff : 0x5555;
    return (vint)_mm512_maskz_permutex2var_epi32(low, (bits)table[0], (bits)i, (bits)table[1]);
}

INLINE vint lookup_word(const vint *table, vint i) {
    const __mmask32 low_words = LANE_BYTES == 4 ? 0x55555555 : 0x11111111;
    return (vint)_mm512_maskz_permutex2var_epi16(low_words, (bits)table[0], (bits)i, (bits)table[1]);
}

INLINE vint in_order(vint dwords) {
    const vdword order = {0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15};
    return (vint)_mm512_permutexvar_epi32((bits)order, (bits)dwords);
}
