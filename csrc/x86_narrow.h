// What SSE and AVX2 share: a blend goes by each lane's sign, and a permute reads one register.
#pragma once

#include "narrow.h"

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

INLINE vint permute(vint table, vint place);
INLINE vint permute_dwords(vint table, vint i);

INLINE vint pick(const vint *table, unsigned entries, vint place) {
    if (entries <= LANES) return permute(table[0], place);
    return choose(has_bit(place, (uint8_t)PLACE * LANES), permute(table[1], place), permute(table[0], place));
}

INLINE vint pick_dword(const vint *table, vint i) {
    return choose(has_bit(i, DWORDS), permute_dwords(table[1], i), permute_dwords(table[0], i)) & UINT32_MAX;
}
