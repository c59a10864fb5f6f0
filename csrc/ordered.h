// The search of queries that may be in order, in which the index's table and the sweep take turns.
// Package internal/ordered does the same in Go. It explains the account that bounds the loss.
#pragma once

enum {
    ALLOWANCE_SHARE = 64,
    MISSES_PER_BATCH = 8,
    // A miss takes a sample, three mispredictions and the table's set-up, besides two groups of its time.
    MISS_CYCLES = 200,
    // The last so many answers tell the density of the keys, to within a factor of two.
    SAMPLE = 2 * GROUP,
    // The stride doubles once a sample passes more posts, since a level then saves more turns than it costs.
    MOST_POSTS = 2 * (SAMPLE / GROUP) * TURN * LEVEL_CYCLES / TURN_CYCLES,
    // Posts that lie further apart share too few sets of the cache, and the table is then about as quick.
    MOST_LEVELS = 7,
};

NOINLINE void search_table(const fbs_index *ix, const number *z, int32_t *out, size_t m);

// keys_crossed adds up how far each of the SAMPLE answers before end lies from the one before it, either way.
INLINE size_t keys_crossed(const int32_t *end) {
    size_t keys = 0;
    for (const int32_t *a = end - SAMPLE; a < end; a++) keys += (size_t)__builtin_abs(a[0] - a[-1]);
    return keys;
}

// sweep_while_it_pays answers up to m queries in runs, and returns how many. The answers before each run
// choose its stride, and tell whether the sweep is likely to beat the table at all.
INLINE size_t sweep_while_it_pays(const fbs_index *ix, int64_t *credit, const number *z, int32_t *out,
                                  size_t m) {
    size_t k = 0;
    for (size_t end = 0; k == end && k < m;) {
        const size_t keys = keys_crossed(out + k);
        unsigned levels = 0;
        while (keys >> levels > MOST_POSTS && ix->order->count >> levels > 1) levels++;
        const int64_t worth = ix->order->group_cycles - LEVEL_CYCLES * (int64_t)levels;
        const int64_t turns = 1 + (int64_t)(keys >> levels) * GROUP / SAMPLE / (TURN - 1);
        if (levels > MOST_LEVELS || worth < (keys == 0 ? FILL_CYCLES : cycles_of(turns))) break;
        // The keys of a block stay cached until they are bisected. Otherwise a longer run spares samples.
        end = k + smaller(m - k, levels > 0 ? BLOCK : 4 * BLOCK);
        k += sweep(ix, levels, keys == 0, worth, credit, z + k, out + k, end - k);
    }
    return k;
}

// search_ordered answers whole groups of queries.
NOINLINE void search_ordered(const fbs_index *ix, const number *z, int32_t *out, size_t m) {
    const int64_t table_cycles = ix->order->group_cycles, miss = MISS_CYCLES + 2 * table_cycles;
    const int64_t by_table = (int64_t)(m / GROUP) * table_cycles;
    int64_t credit = by_table / ALLOWANCE_SHARE;
    for (size_t k = 0; k < m; credit -= miss) {
        // The table answers a sample and the missed group before it, and as many more as repay the debt.
        size_t n = by_table < MISSES_PER_BATCH * miss ? m : GROUP + SAMPLE;
        if (credit < 0) n += (size_t)(-credit * ALLOWANCE_SHARE / table_cycles) * GROUP, credit = 0;
        search_table(ix, z + k, out + k, n = smaller(n, m - k));
        k += n;

        k += n = sweep_while_it_pays(ix, &credit, z + k, out + k, m - k);
        ix->order->tally.swept += (int64_t)n, ix->order->tally.misses += k < m;
    }
}
