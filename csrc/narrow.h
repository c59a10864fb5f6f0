// The part of the vocabulary that SSE and AVX2 share: neither has mask registers, a permute over
// two registers, or masked loads worth using.
#pragma once

typedef vint vmask; // each lane all ones or all zeros

INLINE vint choose(vmask m, vint yes, vint no);
INLINE vint permute(vint table, vint i, unsigned size);

INLINE vint add_if(vmask m, vint i, vint j) { return i + (j & m); }
INLINE vint increment_if(vmask m, vint i) { return i - m; }
INLINE vint flip_if(vmask m, vint i) { return i ^ m; }

// has_bit tests one bit of i. Only choose may use the result, which is set in the sign bit alone.
INLINE vmask has_bit(vint i, unsigned bit) { return i << (8 * REAL_BYTES - 1 - __builtin_ctz(bit)); }

INLINE vint permute_pair(const vint *table, vint i, unsigned size) {
    return choose(has_bit(i, VECTOR_BYTES / size), permute(table[1], i, size), permute(table[0], i, size));
}

INLINE vint pick(const vint *table, unsigned entries, vint i) {
    return entries <= LANES ? permute(table[0], i, REAL_BYTES) : permute_pair(table, i, REAL_BYTES);
}

INLINE vint pick_dword(const vint *table, vint i) { return permute_pair(table, i, 4) & UINT32_MAX; }

INLINE void load_tail(real *group, const real *z, size_t m) {
    for (size_t k = 0; k < GROUP; k++) group[k] = z[k < m ? k : 0];
}

INLINE void store_tail(int32_t *out, const int32_t *group, size_t m) { memcpy(out, group, m * sizeof *out); }
