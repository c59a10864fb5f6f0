// The search of queries that may be in order, in which the index's table and sweep.h's sweep take turns.
// Package internal/ordered does the same in Go. It explains the account that bounds the loss.
#pragma once

enum {
    ALLOWANCE_SHARE = 64,
    MISSES_PER_BATCH = 8,
    MOST_CREDIT = 1 << 14,
    // A miss takes a few mispredictions and the table's set-up, besides two groups of the table's time.
    MISS_CYCLES = 200,
    // So many answers tell the density of the keys well enough, and seldom have a jump among them.
    SAMPLE = 8 * GROUP,
    // Beyond so many posts for a group, a longer stride saves more compares than finishing it costs.
    LONGEST_SPAN = 14,
};

NOINLINE void search_table(const fbs_index *ix, const number *z, int32_t *out, size_t m);

// pace_after chooses the pace for a run, from the keys that the n answers before out have crossed.
INLINE pace pace_after(const struct order *order, const int32_t *out, size_t n) {
    const size_t in_four_groups = (size_t)__builtin_llabs((int64_t)out[-1] - *(out - n)) * 4 * GROUP / n;
    if (in_four_groups == 0) return (pace){0, 0, order->group_cycles - FILL_CYCLES};
    // A group of random times seldom crosses more keys than one and a half times the mean, plus two.
    // Fetching them takes about a cycle for each line.
    const size_t most = in_four_groups * 3 / 8 + 2;
    pace p = {0, most, order->group_cycles - GROUP_CYCLES - (int64_t)(in_four_groups / 4 / LINE_KEYS)};
    // The shortest stride above 1 costs a window of keys, and each doubling of it a level of bisection.
    for (unsigned shift = __builtin_ctz(LINE_KEYS); p.span > LONGEST_SPAN && order->count >> shift; shift++)
        p = (pace){shift, ((most - 1) >> shift) + 1, p.worth - (p.shift ? LEVEL_CYCLES : WINDOW_CYCLES)};
    p.worth -= POST_CYCLES * (int64_t)p.span;
    return p;
}

// search_ordered answers whole groups of queries.
NOINLINE void search_ordered(const fbs_index *ix, const number *z, int32_t *out, size_t m) {
    const int64_t table_cycles = ix->order->group_cycles, miss = MISS_CYCLES + 2 * table_cycles;
    const int64_t by_table = (int64_t)(m / GROUP) * table_cycles;
    int64_t credit = by_table / ALLOWANCE_SHARE;
    // The table answers all of a short batch, and two groups of any other, since Go sorts NaNs to the front.
    size_t k = by_table < MISSES_PER_BATCH * miss ? m : 2 * GROUP;
    search_table(ix, z, out, k);
    for (size_t run = GROUP; k < m;) {
        // The first pace rests on one group, so runs start short. A run with strides is at most a block,
        // whose keys stay cached until those are finished.
        const pace p = pace_after(ix->order, out + k, smaller(run, SAMPLE));
        run = smaller(smaller(4 * run, p.shift > 0 ? BLOCK : 4 * BLOCK), m - k);
        if (credit > MOST_CREDIT) credit = MOST_CREDIT;
        const size_t swept = p.worth > 0 ? sweep(ix, p, &credit, z + k, out + k, run) : 0;
        k += swept, ix->order->tally.swept += (int64_t)swept;
        if (swept == run) continue;

        // A run that stopped or never began is a miss. The table takes two groups, and repays any debt.
        size_t n = 2 * GROUP;
        if ((credit -= miss) < 0) n += (size_t)(-credit * ALLOWANCE_SHARE / table_cycles) * GROUP, credit = 0;
        search_table(ix, z + k, out + k, n = smaller(n, m - k));
        k += n, run = GROUP, ix->order->tally.misses++;
    }
}
