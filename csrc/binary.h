// The paper's branch-free binary searches. Each takes a whole block down one level at a time,
// so that the loads of all its vectors are in flight together.
#pragma once

// advance adds step to each count whose query has passed probes[at[k]].
NOINLINE void advance(const table *t, const number *probes, const int32_t *at, uint32_t step, const number *z,
                      int32_t *counts, size_t m) {
    const struct ends e = t->p->ends;
    EACH_VECTOR (k, m) {
        vmask passed = passes(e, load(z + k), gather_keys(probes, at + k));
        store_index(counts + k, add_if(passed, load_index(counts + k), splat_int(step)));
    }
}

// first_advance starts from counts of zero, so all queries meet the same key.
NOINLINE void first_advance(const table *t, number key, uint32_t step, const number *z, int32_t *counts,
                            size_t m) {
    const struct ends e = t->p->ends;
    EACH_VECTOR (k, m)
        store_index(counts + k, add_if(passes(e, load(z + k), splat(key)), splat_int(0), splat_int(step)));
}

// bisect finds counts below all. Its first step leaves a range of that size, and each later one halves the
// range. The count of query k stays in [out[k], out[k] + size).
INLINE void bisect(const table *t, const number *z, int32_t *out, size_t m, uint32_t all, uint32_t size) {
    first_advance(t, t->keys[all - size - 1], all - size, z, out, m);
    for (; size > 1; size -= size / 2) advance(t, t->keys + size / 2 - 1, out, size / 2, z, out, m);
    counts_to_answers(t, z, out, m);
}

KERNEL(offset) { bisect(t, z, out, m, (uint32_t)t->p->ends.count + 1, t->p->shape.width + 1); }

KERNEL(eytzinger) {
    const struct ends e = t->p->ends;
    first_advance(t, tree_nodes(t)[1], 1, z, out, m);
    for (uint32_t level = 1; level < t->p->shape.top_depth; level++) {
        const number *keys = tree_nodes(t) + ((size_t)1 << level);
        EACH_VECTOR (k, m) {
            vmask passed = passes(e, load(z + k), gather_keys(keys, out + k));
            store_index(out + k, increment_if(passed, 2 * load_index(out + k)));
        }
    }
    counts_to_answers(t, z, out, m);
}

#if !INTEGERS
// From a power of two, each step settles one bit of the count. Probes past the keys read padding.
KERNEL(lead_bit) { bisect(t, z, out, m, 1u << t->p->shape.steps, 1u << (t->p->shape.steps - 1)); }

// A probe past the keys reads the last one. Only a query that counts_to_answers overrides can pass that.
KERNEL(lead_bit_no_pad) {
    const uint32_t count = (uint32_t)t->p->ends.count;
    uint32_t bit = 1u << (t->p->shape.steps - 1), reach = bit;
    first_advance(t, t->keys[bit - 1], bit, z, out, m);
    while ((bit /= 2) && (reach += bit) <= count) advance(t, t->keys + bit - 1, out, bit, z, out, m);
    for (; bit; bit /= 2) {
        int32_t probes[BLOCK];
        for (size_t k = 0; k < m; k += DWORDS)
            *(vint *)(probes + k) =
                min_dwords((vint)(*(vdword *)(out + k) + (bit - 1)), (vint)((vdword){0} + (count - 1)));
        advance(t, t->keys, probes, bit, z, out, m);
    }
    counts_to_answers(t, z, out, m);
}

// As in the paper, the last key only bounds the search, since counts_to_answers overrides whatever passes it.
KERNEL(classic_mod) {
    const number *keys = t->keys;
    int32_t *lows = out, highs[BLOCK], probes[BLOCK]; // Each count lies in [low, high].
    for (size_t k = 0; k < m; k += DWORDS) {
        const vdword last = (vdword){0} + (uint32_t)(t->p->ends.count - 1);
        *(vdword *)(lows + k) = (vdword){0};
        *(vdword *)(highs + k) = last;
        *(vdword *)(probes + k) = last / 2;
    }
    for (uint32_t level = 0; level < t->p->shape.steps; level++) {
        EACH_VECTOR (k, m) {
            vmask passed = at_most(gather_keys(keys, probes + k), load(z + k));
            vint probe = load_index(probes + k);
            vint low = choose(passed, probe + 1, load_index(lows + k));
            vint high = choose(passed, load_index(highs + k), probe);
            store_index(lows + k, low);
            store_index(highs + k, high);
            store_index(probes + k, (low + high) >> 1);
        }
    }
    counts_to_answers(t, z, out, m);
}
#endif
