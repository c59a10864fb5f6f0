// What SSE and AVX2 share: a blend goes by each lane's sign, and a permute reads one register.
#pragma once

#include "narrow.h"

INLINE bool any(vmask m) { return FULL_REAL(movemask)((vreal)m) != 0; }
INLINE bool all(vmask m) { return FULL_REAL(movemask)((vreal)m) == (1 << LANES) - 1; }
INLINE vint choose(vmask m, vint yes, vint no) {
    return (vint)FULL_REAL(blendv)((vreal)no, (vreal)yes, (vreal)m);
}
INLINE vmask has_bit(vint i, unsigned bit) { return i << (8 * REAL_BYTES - 1 - __builtin_ctz(bit)); }

INLINE vint permute(vint table, vint place);
INLINE vint permute_dwords(vint table, vint i);

INLINE vint pick(const vint *table, unsigned entries, vint place) {
    if (entries <= LANES) return permute(table[0], place);
    return choose(has_bit(place, (uint8_t)PLACE * LANES), permute(table[1], place), permute(table[0], place));
}

INLINE vint pick_dword(const vint *table, vint i) {
    return choose(has_bit(i, DWORDS), permute_dwords(table[1], i), permute_dwords(table[0], i)) & UINT32_MAX;
}
