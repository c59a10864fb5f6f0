// The search of queries that may be in order. It lets the index's table and the sweep take turns. Package
// internal/ordered does the same in Go, and explains why that can lose only a small share of the table's
// time.
#pragma once

enum {
    // The last so many answers tell how the queries go on. They give the density to within a factor of two.
    SAMPLE = 2 * GROUP,
    // A sweep that bisects takes up to this many queries, whose keys stay in the first-level cache meanwhile.
    // Any other takes four times as many, which makes the sample negligible beside a fill.
    RUN = 256,
    // A stride is doubled once a sample passes so many posts, since a level then saves more turns than it
    // costs.
    MOST_POSTS = 2 * (SAMPLE / GROUP) * TURN * LEVEL_CYCLES / TURN_CYCLES,
    // Posts that lie further apart share too few sets of the cache, and the table is then about as quick.
    MOST_LEVELS = 7,

    // These are the terms of the account, as in Go.
    ALLOWANCE_SHARE = 64,
    MISSES_PER_BATCH = 8,
    MOST_SAVED_MISSES = 8,
    // A miss takes a sample and three mispredictions. The table then starts with an empty pipeline, which
    // costs
    // it up to two more groups.
    MISS_CYCLES = 120,
    MISS_GROUPS = 2,
};

NOINLINE void search_table(const fbs_index *ix, const number *z, int32_t *out, size_t m);

// keys_crossed adds up how far each of the SAMPLE answers before end lies from the one before it, either way.
INLINE size_t keys_crossed(const int32_t *end) {
    const vint most = (vint)((vdword){0} + UINT32_MAX / SAMPLE); // so that the sum cannot overflow
    vdword sums = {0};
    UNROLL
    for (const int32_t *answers = end - SAMPLE; answers < end; answers += DWORDS) {
        const vdword step = *(const vdword *)answers - *(const vdword *)(answers - 1);
        sums += (vdword)min_dwords(min_dwords((vint)step, (vint)-step), most);
    }
    uint32_t sum = 0;
    UNROLL
    for (int j = 0; j < DWORDS; j++) sum += sums[j];
    return sum;
}

// sweep_while_it_pays answers up to m queries in runs, and returns how many. The answers before out choose
// the stride of each run, and tell whether the sweep is likely to beat the table at all.
INLINE size_t sweep_while_it_pays(const fbs_index *ix, int64_t table_cycles, int64_t most_credit,
                                  int64_t *credit, const number *z, int32_t *out, size_t m) {
    size_t k = 0;
    for (size_t run = 0, swept = 0; swept == run && k < m; k += swept) {
        const size_t keys = keys_crossed(out + k);
        unsigned levels = 0;
        while (keys >> levels > MOST_POSTS && levels < MOST_LEVELS && ix->order->count >> levels > 1)
            levels++;
        const int64_t worth = table_cycles - LEVEL_CYCLES * levels;
        const int64_t more_turns = (int64_t)(keys >> levels) * GROUP / SAMPLE / (TURN - 1);
        const int64_t cycles =
            GROUP_CYCLES + TURN_CYCLES * (1 + more_turns) + MISPREDICT_CYCLES * (more_turns > 0);
        if (worth < (keys == 0 ? FILL_CYCLES : cycles)) break;
        if (*credit > most_credit) *credit = most_credit;
        run = smaller(m - k, levels > 0 ? RUN : 4 * RUN);
        swept = sweep(ix, levels, keys == 0, worth, credit, z + k, out + k, run);
    }
    return k;
}

// search_ordered answers whole groups of queries.
INLINE void search_ordered(const fbs_index *ix, const number *z, int32_t *out, size_t m) {
    struct order *o = ix->order;
    const int64_t table_cycles = o->table_cycles, miss = MISS_CYCLES + MISS_GROUPS * table_cycles;
    const int64_t by_table = (int64_t)(m / GROUP) * table_cycles;
    int64_t credit = by_table / ALLOWANCE_SHARE;
    // The table's first group may hold a jump, so it takes one more than a sample.
    for (size_t stretch = by_table < MISSES_PER_BATCH * miss ? m : GROUP + SAMPLE; m > 0;) {
        const size_t searched = m < stretch + RUN / 2 ? m : stretch; // A short rest would not repay a miss.
        search_table(ix, z, out, searched);
        z += searched, out += searched, m -= searched;
        const size_t swept =
            sweep_while_it_pays(ix, table_cycles, MOST_SAVED_MISSES * miss, &credit, z, out, m);
        z += swept, out += swept, m -= swept;
        o->tally.swept += (int64_t)swept, o->tally.misses += m > 0;
        stretch = GROUP + SAMPLE;
        if (m > 0 && (credit -= miss) < 0)
            stretch += (size_t)(-credit * ALLOWANCE_SHARE / table_cycles) * GROUP, credit = 0;
    }
}
