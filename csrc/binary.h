// The paper's branch-free binary searches. Each takes a whole block down one level at a time,
// so that the loads of all its vectors are in flight together.
#pragma once

// advance adds step to each count whose next step keys are all <= its query.
INLINE void advance(const real *keys, uint32_t step, const real *z, int32_t *counts, size_t m) {
    EACH_VECTOR (k, m) {
        vmask passed = at_most(gather_keys(keys + step - 1, counts + k), load(z + k));
        store_index(counts + k, add_if(passed, load_index(counts + k), splat_int(step)));
    }
}

// start is the first advance, in which all queries meet the same key.
INLINE void start(const real *keys, uint32_t step, const real *z, int32_t *counts, size_t m) {
    vreal key = splat(keys[step - 1]);
    EACH_VECTOR (k, m)
        store_index(counts + k, add_if(at_most(key, load(z + k)), splat_int(0), splat_int(step)));
}

// bisect keeps each count in [out[k], out[k] + size) and halves size.
INLINE void bisect(const fbs_table *t, const real *z, int32_t *out, size_t m, uint32_t size) {
    start(t->keys, size / 2, z, out, m);
    while ((size -= size / 2) > 1) advance(t->keys, size / 2, z, out, m);
    settle(t, z, out, m);
}

KERNEL(offset) { bisect(t, queries, out, m, t->p.count + 1); }

// From a power of two, each step settles one bit of the count. Padding backs the probes past the keys.
KERNEL(lead_bit) { bisect(t, queries, out, m, 1u << t->p.depth); }

// A probe past the keys reads the last one. Only a query that settle overrides can pass that.
KERNEL(lead_bit_no_pad) {
    const real *keys = t->keys, *z = queries;
    uint32_t bit = 1u << (t->p.depth - 1), reach = bit;
    start(keys, bit, z, out, m);
    for (; (bit /= 2) && (reach += bit) <= t->p.count;) advance(keys, bit, z, out, m);
    for (; bit; bit /= 2) {
        int32_t probes[BLOCK];
        const __m128i last = _mm_set1_epi32((int)t->p.count - 1), step = _mm_set1_epi32((int)bit - 1);
        for (size_t k = 0; k < m; k += 4)
            *(__m128i_u *)(probes + k) = _mm_min_epu32(_mm_add_epi32(*(__m128i_u *)(out + k), step), last);
        EACH_VECTOR (k, m) {
            vmask passed = at_most(gather_keys(keys, probes + k), load(z + k));
            store_index(out + k, add_if(passed, load_index(out + k), splat_int(bit)));
        }
    }
    settle(t, z, out, m);
}

// As in the paper, the last key only bounds the search: settle overrides whatever passes it.
KERNEL(classic_mod) {
    const real *z = queries;
    int32_t *lows = out, highs[BLOCK], probes[BLOCK]; // each count lies in [low, high]
    for (size_t k = 0; k < m; k++) lows[k] = 0, highs[k] = (int32_t)t->p.count - 1, probes[k] = highs[k] / 2;
    for (uint32_t level = 0; level < t->p.depth; level++) {
        EACH_VECTOR (k, m) {
            vmask passed = at_most(gather_keys(t->keys, probes + k), load(z + k));
            vint probe = load_index(probes + k);
            vint low = choose(passed, probe + 1, load_index(lows + k));
            vint high = choose(passed, load_index(highs + k), probe);
            store_index(lows + k, low);
            store_index(highs + k, high);
            store_index(probes + k, (low + high) >> 1);
        }
    }
    settle(t, z, out, m);
}

KERNEL(eytzinger) {
    const real *keys = t->keys, *z = queries;
    EACH_VECTOR (k, m) store_index(out + k, increment_if(at_most(splat(keys[1]), load(z + k)), splat_int(0)));
    for (uint32_t level = 1; level < t->p.top_depth; level++) {
        EACH_VECTOR (k, m) {
            vmask passed = at_most(gather_keys(keys + ((size_t)1 << level), out + k), load(z + k));
            store_index(out + k, increment_if(passed, 2 * load_index(out + k)));
        }
    }
    settle(t, z, out, m);
}
