// The operations of simd.h on arm64's NEON.
#pragma once

#include <arm_neon.h>

#define VECTOR_BYTES 16
#include "simd.h"
#include "lane_masks.h"

#define TARGET_END
#define HAS_FMA 1

// NEON permutes only bytes. Each byte of a control holds the number of the lane's first byte, and lookup adds
// 0, 1, 2 ... to those.
#define CONTROL ((lane)0x0101010101010101 * LANE_BYTES)

#if LANE_BYTES == 4
#define REAL(intrinsic) intrinsic##_f32
#define LANE(intrinsic) intrinsic##_u32
typedef float32x4_t floats;
typedef uint32x4_t bits;
typedef int32x4_t shifts;
#else
#define REAL(intrinsic) intrinsic##_f64
#define LANE(intrinsic) intrinsic##_u64
typedef float64x2_t floats;
typedef uint64x2_t bits;
typedef int64x2_t shifts;
#endif

// A pairwise maximum or minimum brings a mask down to the 64 bits that one move can test.
INLINE bool any(vmask m) { return ((uint64x2_t)vpmaxq_u32((uint32x4_t)m, (uint32x4_t)m))[0] != 0; }
INLINE bool all(vmask m) { return ((uint64x2_t)vpminq_u32((uint32x4_t)m, (uint32x4_t)m))[0] == UINT64_MAX; }
INLINE vint choose(vmask m, vint yes, vint no) { return (vint)LANE(vbslq)((bits)m, (bits)yes, (bits)no); }
INLINE vmask has_bit(vint i, unsigned bit) { return (vmask)LANE(vtstq)((bits)i, LANE(vdupq_n)(bit)); }

// fmin and fmax differ from x86 on NaNs and on zeros, so these compare.
INLINE vreal minimum(vreal a, vreal b) { return (vreal)choose(below(a, b), (vint)a, (vint)b); }
INLINE vreal maximum(vreal a, vreal b) { return (vreal)choose(below(b, a), (vint)a, (vint)b); }

// fminnm returns high for a NaN only if that NaN is quiet. The fmax before it makes every NaN quiet.
INLINE vreal clamp(vreal z, vreal low, vreal high) {
    return (vreal)REAL(vminnmq)(REAL(vmaxq)((floats)z, (floats)low), (floats)high);
}

INLINE vint clamp_signed(vint i, vint low, vint high) {
    if (LANE_BYTES == 4) return (vint)vmaxq_s32(vminq_s32((int32x4_t)i, (int32x4_t)high), (int32x4_t)low);
    return choose((vmask)((vsigned)low > (vsigned)i), low,
                  choose((vmask)((vsigned)i > (vsigned)high), high, i));
}

INLINE vqword multiply_dwords(vint a, vint b) {
    return (vqword)vmull_u32(vmovn_u64((uint64x2_t)a), vmovn_u64((uint64x2_t)b));
}

INLINE unsigned dword_signs(vdword d) { return vaddvq_u32((uint32x4_t)(d >> 31 << (vdword){0, 1, 2, 3})); }

INLINE vdword tally_prints(const vint *low, const vint *high, vdword twice) {
    const uint8x16_t is_print = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0};
    uint8x16_t tallies[4];
    UNROLL
    for (int j = 0; j < 4;
         j++) { // Narrowing to bytes keeps the sign of each difference, and whether it is zero.
        const int16x8_t print = (int16x8_t)vdupq_n_u32(twice[j]);
        const int8x16_t signs =
            vqmovn_high_s16(vqmovn_s16((int16x8_t)low[j] - print), (int16x8_t)high[j] - print);
        tallies[j] = (vcgtzq_s8(signs) & is_print) | (vceqzq_s8(signs) & is_print << 4);
    }
    const uint8x16_t fours = vpaddq_u8(vpaddq_u8(tallies[0], tallies[1]), vpaddq_u8(tallies[2], tallies[3]));
    return (vdword)vpaddlq_u16(vpaddlq_u8(fours));
}

INLINE vdword last_dwords(const vint *v) {
    return (vdword)vuzp2q_u32(vuzp2q_u32((uint32x4_t)v[0], (uint32x4_t)v[1]),
                              vuzp2q_u32((uint32x4_t)v[2], (uint32x4_t)v[3]));
}

INLINE vint min_dwords(vint a, vint b) { return (vint)vminq_u32((uint32x4_t)a, (uint32x4_t)b); }
INLINE vreal multiply_add(vreal a, vreal b, vreal c) {
    return (vreal)REAL(vfmaq)((floats)c, (floats)a, (floats)b);
}
INLINE vint shift_right(vint i, vint counts) { return (vint)LANE(vshlq)((bits)i, -(shifts)counts); }
INLINE vint shift_right_all(vint i, unsigned count) { return i >> count; }
INLINE vint join(const quad *quads) { return (vint)quads[0]; }
INLINE vint evens(vint a, vint b) { return (vint)LANE(vuzp1q)((bits)a, (bits)b); }
INLINE vint odds(vint a, vint b) { return (vint)LANE(vuzp2q)((bits)a, (bits)b); }

INLINE vreal rounded(vreal x) {
    __asm__("" : "+w"(x));
    return x;
}

#if LANE_BYTES == 4
INLINE vint load_index(const int32_t *p) { return *(const vint *)p; }
INLINE void store_index(int32_t *p, vint i) { *(vint *)p = i; }
INLINE void store_truncated(int32_t *p, vreal x, unsigned times) {
    store_index(p, (vint)vcvtq_u32_f32((floats)x) * times);
}
#else
INLINE vint load_index(const int32_t *p) { return (vint)vmovl_u32(vld1_u32((const uint32_t *)p)); }
INLINE void store_index(int32_t *p, vint i) { vst1_u32((uint32_t *)p, vmovn_u64((bits)i)); }
INLINE void store_truncated(int32_t *p, vreal x, unsigned times) {
    vst1_u32((uint32_t *)p, vmovn_u64(vcvtq_u64_f64((floats)x)) * times);
}
INLINE vint low_dwords(vint a, vint b) { return (vint)vuzp1q_u32((uint32x4_t)a, (uint32x4_t)b); }
INLINE vreal load_floats(const float *p) { return (vreal)vcvt_f64_f32(vld1_f32(p)); }
INLINE void store_floats(float *p, vreal x) { vst1_f32(p, vcvt_f32_f64((floats)x)); }
#endif

INLINE void store_bytes(uint8_t *p, const vint *q) {
    uint16x8_t low = vuzp1q_u16((uint16x8_t)q[0], (uint16x8_t)q[1]),
               high = vuzp1q_u16((uint16x8_t)q[2], (uint16x8_t)q[3]);
    vst1q_u8(p, vuzp1q_u8((uint8x16_t)low, (uint8x16_t)high));
}

// table_bytes returns bytes of two registers, or 0 for a number past them.
INLINE vint table_bytes(const vint *table, vint bytes) {
    return (vint)vqtbl2q_u8((uint8x16x2_t){{(uint8x16_t)table[0], (uint8x16_t)table[1]}}, (uint8x16_t)bytes);
}

INLINE vint lookup(const vint *table, unsigned entries, vint control) {
    if (entries > 2 * LANES) control &= CONTROL * (2 * LANES - 1);
    control |= (lane)0x0706050403020100;
    if (entries > LANES) return table_bytes(table, control);
    return (vint)vqtbl1q_u8((uint8x16_t)table[0], (uint8x16_t)control);
}

INLINE vint lookup_dword(const vint *table, vint i) {
    const vint first_bytes = (vint){0} + (lane)0xffffffff03020100;
    return table_bytes(table, (vint)((vdword)(i & 7) * 0x04040404 + (vdword)first_bytes));
}

typedef uint32x4_t row;

INLINE quad count_rows(const row *sums) {
    return -(quad)vpaddq_u32(vpaddq_u32(sums[0], sums[1]), vpaddq_u32(sums[2], sums[3])) / (LANE_BYTES / 4);
}

INLINE int count_node(const real *node, unsigned width, real z) {
    if (width * LANE_BYTES == 8) return (node[0] <= z) + (node[1] <= z);
    return (int)-LANE(vaddvq)((bits)(*(const vreal *)node <= (vreal)REAL(vdupq_n)(z)));
}
