// Package ordered searches queries that mostly ascend, such as timestamps. csrc/ordered.h does the same for the kernels.
//
// The index's table answers a first stretch of the batch. If those answers lie close together, a sweep goes on from
// the last of them, through the sorted keys. It stops at a miss: a query that is NaN or far from the one before, or a
// point from which the table would be quicker. The table then answers another stretch, and so on.
// The sweep compares each query with the keys on both sides of it, so the order decides only the speed.
//
// # Why it loses little
//
// The search keeps an account in cycles. Each query that the sweep answers earns what the table would have taken for it.
// Each step of the sweep, each branch that it may have mispredicted and each miss is charged. The sweep stops as soon
// as the account is overdrawn, which one miss can do at most.
//
// The account has no other income than an allowance, which is 1/64 of the table's time. It opens with the allowance for
// the whole batch. A debt is repaid from the allowance for the table's next stretch, which is made just long enough for that.
// So in any order, a batch takes at most 1/32 longer than the table alone, plus its last miss. And a batch is not
// tried unless the table would take as long for it as eight misses do.
package ordered

import (
	"math/bits"

	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// The terms of the account.
const (
	allowanceShare  = 64
	missesPerBatch  = 8
	mostSavedMisses = 8 // Savings beyond these are final, so that a shuffled end cannot use up what an ordered start has gained.
)

// These cycles were fitted on AMD Zen 5. They never affect an answer.
const (
	fillCycles       = 2  // for a query that lies between the same two posts as the one before
	levelCycles      = 3  // for a query to go down one level of a bisection
	mispredictCycles = 32 // for a branch that the CPU cannot foresee, with the work that it starts afresh
)

// The last so many answers tell how the queries go on. They give the density to within a factor of two.
const sample = 24

// missCycles is what a miss costs beside a table that takes so many cycles a query. It takes a sample and three
// mispredictions, and the table then starts with an empty pipeline.
func missCycles[N ~int](tableCycles N) N { return 2*sample + 3*mispredictCycles + 8*tableCycles }

// Repays reports whether a batch of that many queries is long enough to risk a miss, beside a table that takes so many cycles
// for 16 of them. It is generic only to be inlined.
func Repays[N ~int32](tableCycles N, queries int) bool {
	return int64(queries)*int64(tableCycles) >= 16*missesPerBatch*int64(missCycles(int(tableCycles/16)))
}

// Search answers zs into dst, which must not overlap them.
func Search[T number.Any](keys *kernel.Sorted[T], table search.Table[T], dst []int32, zs []T) {
	const leastStretch = sample + 2 // The table's first answer may be that of a late query, so the sample leaves it out.
	tableCycles := int(keys.TableCycles / 16)
	miss := missCycles(tableCycles)
	s := sweeper[T]{keys: keys.At, base: keys.Base, credit: min(len(zs)/allowanceShare, miss) * tableCycles}
	for k, stretch := 0, leastStretch; k < len(zs); {
		if len(zs)-k < stretch+2*sample { // So short a rest would not repay a miss.
			stretch = len(zs) - k
		}
		from := k + stretch
		search.InBlocks(table, dst[k:from], zs[k:from])
		k = s.sweepWhileItPays(tableCycles, dst, zs, from)
		keys.Tally.Swept += int64(k - from)
		keys.Tally.Misses += hot.Bit[int64](k < len(zs))
		debt := max(miss-s.credit, 0)
		stretch, s.credit = leastStretch+debt*allowanceShare/tableCycles, s.credit+debt-miss
	}
}

// sweepWhileItPays answers the queries from k on in runs, and returns where it stopped. The answers before each run
// choose its stride, and tell whether the sweep is likely to beat the table at all.
func (s *sweeper[T]) sweepWhileItPays(tableCycles int, dst []int32, zs []T, k int) int {
	const (
		// A stride is doubled once a sample passes more posts, since a level then saves more mispredictions than it costs.
		mostPosts = 2 * sample * levelCycles / mispredictCycles
		// Posts that lie further apart share too few sets of the cache, and the table is then about as quick.
		mostLevels = 9
	)
	// A run first fetches its keys, which is in vain if it misses. So runs start short, and grow while they succeed.
	for run := 4 * sample; k < len(zs); run *= 4 {
		crossed := keysCrossed((*[sample + 1]int32)(dst[k-sample-1:]))
		levels := min(bits.Len(uint(crossed/(mostPosts+1))), bits.Len(uint(len(s.keys)))-1)
		worth := tableCycles - levels*levelCycles
		if levels > mostLevels || worth < fillCycles+(crossed>>levels)*mispredictCycles/sample {
			break
		}
		// The keys of a block stay cached until they are bisected. Without that, a longer run makes the sample negligible.
		run = min(run, search.Block<<(2*hot.Bit[int](levels == 0)))
		end := k + min(run, len(zs)-k)
		s.credit = min(s.credit, mostSavedMisses*missCycles(tableCycles))
		if k += s.sweep(int(dst[k-1]-s.base), levels, crossed, worth, dst[k:end], zs[k:end]); k < end {
			break
		}
	}
	return k
}

// keysCrossed adds up how far each answer lies from the one before it, either way. It is generic only to be inlined.
func keysCrossed[I ~int32](answers *[sample + 1]I) int {
	var keys int64
	for k := range sample {
		step := int64(answers[k+1]) - int64(answers[k])
		keys += max(step, -step)
	}
	return int(min(keys, 1<<30))
}

// BisectionCycles returns what a query takes in a batch that bisects so many keys, if they are cached.
// It is generic only to be inlined.
func BisectionCycles[N ~int](inKernel bool, keys N) int {
	levels := bits.Len(uint(keys))
	if inKernel {
		return levels
	}
	return levelCycles * levels
}
