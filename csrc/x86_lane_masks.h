// The operations of simd.h that SSE and AVX2 share. Their blends look only at the sign of each lane, so
// has_bit just moves its bit there. Their permutes read one register, so a lookup in two takes a blend.
#pragma once

#include "lane_masks.h"

INLINE bool any(vmask m) { return FULL_REAL(movemask)((vreal)m) != 0; }
INLINE bool all(vmask m) { return FULL_REAL(movemask)((vreal)m) == (1 << LANES) - 1; }
INLINE vint choose(vmask m, vint yes, vint no) {
    return (vint)FULL_REAL(blendv)((vreal)no, (vreal)yes, (vreal)m);
}
INLINE vmask has_bit(vint i, unsigned bit) { return i << (8 * LANE_BYTES - 1 - __builtin_ctz(bit)); }

typedef float vfloat __attribute__((vector_size(VECTOR_BYTES)));
INLINE unsigned dword_signs(vdword d) { return (unsigned)FULL(movemask_ps)((vfloat)d); }

INLINE vint clamp_signed(vint i, vint low, vint high) {
    if (LANE_BYTES == 4) return (vint)FULL(max_epi32)(FULL(min_epi32)((bits)i, (bits)high), (bits)low);
    return choose((vmask)((vsigned)low > (vsigned)i), low,
                  choose((vmask)((vsigned)i > (vsigned)high), high, i));
}

INLINE vint permute(vint table, vint control);
INLINE vint permute_dwords(vint table, vint i);

INLINE vint lookup(const vint *table, unsigned entries, vint control) {
    if (entries <= LANES) return permute(table[0], control);
    return choose(has_bit(control, (uint8_t)CONTROL * LANES), permute(table[1], control),
                  permute(table[0], control));
}

INLINE vint lookup_dword(const vint *table, vint i) {
    return choose(has_bit(i, DWORDS), permute_dwords(table[1], i), permute_dwords(table[0], i)) & UINT32_MAX;
}
