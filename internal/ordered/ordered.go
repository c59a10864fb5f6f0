// Package ordered searches queries that mostly ascend, such as timestamps. csrc/ordered.h does the same for the kernels.
//
// The index's table answers a first few queries. If those answers lie close together, a sweep goes on from the last
// of them, through the sorted keys, a run at a time. It ends in a miss at a query that is NaN or far from the one before,
// or where the table would be quicker. The table then answers a stretch of the batch, and so on.
// The sweep compares each query with the keys on both sides of it, so the order decides only the speed.
//
// # Why it loses little
//
// The search keeps an account in estimated cycles. Each query that the sweep answers earns what the table would have taken.
// The sweep's work, its likely mispredictions and its misses are charged, and it stops once the account is overdrawn.
// It checks that after a bounded amount of work, so one attempt overdraws the account by a few misses at most.
//
// The only other income is an allowance of 1/64 of the table's time. The account opens with up to the allowance for the whole
// batch. A debt is repaid from the allowance for the table's next stretch, which is made just long enough for that.
// So in any order, a call takes at most 1/32 longer than the table alone, plus its last attempt. And a call makes no attempt
// unless the table would take as long for it as eight misses do. Jobs and batches in place make a call, and so may waste
// an attempt, for each block.
package ordered

import (
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

const (
	allowanceShare = 64
	missesPerBatch = 8
	mostCredit     = 1 << 14 // cycles, or dozens of misses. Any more would let a shuffled end spend what an ordered start has saved.
	sample         = 24      // So many answers tell the density of the keys, to within a factor of two.

	// These cycles were fitted on AMD Zen 3 and Zen 5. They never affect an answer.
	fillCycles       = 2  // for a query that lies between the same two posts as the one before
	mispredictCycles = 32 // for a branch that the CPU cannot foresee, with the work that it starts afresh
)

// LevelCycles is what a query takes to go down one level of a bisection in Go.
const LevelCycles = 3

// missCycles is what a miss costs beside a table that takes so many cycles a query. It takes a sample and three
// mispredictions, and the table then starts with an empty pipeline.
func missCycles[N ~int](tableCycles N) N { return 2*sample + 3*mispredictCycles + 8*tableCycles }

// Repays reports whether a batch of that many queries is long enough to risk a miss, beside a table that takes so many cycles
// for a group of 16. It is generic only to be inlined.
func Repays[N ~int32](groupCycles N, queries int) bool {
	return int64(queries)*int64(groupCycles) >= 16*missesPerBatch*int64(missCycles(int(groupCycles/16)))
}

// Search answers zs into dst, which must not overlap them. The batch must be long enough, as [Repays] tells.
func Search[T number.Any](keys *kernel.Sorted[T], table search.Table[T], dst []int32, zs []T) {
	tableCycles := int(keys.GroupCycles / 16)
	s := sweeper[T]{keys: keys.At, base: keys.Base, credit: int(min(int64(len(zs))*int64(tableCycles)/allowanceShare, mostCredit))}
	search.InBlocks(table, dst[:sample], zs[:sample])
	for k, run := sample, sample; k < len(zs); {
		swept, pays := 0, s.setPace(tableCycles, dst[k-min(run, 4*sample):k])
		// A run first fetches its keys, which is in vain if it misses. So runs start short, and grow while they succeed.
		if run = min(4*run, 4*search.Block, len(zs)-k); s.levels > 0 {
			run = min(run, search.Block) // The keys of a block stay cached until they are bisected.
		}
		if pays {
			swept = s.sweep(dst[k:k+run], zs[k:k+run], int(dst[k-1]-s.base))
		}
		k, s.credit = k+swept, min(s.credit, mostCredit)
		keys.Tally.Swept += int64(swept)
		if swept == run {
			continue
		}

		// A run that stopped or never began is a miss. The table answers that query and a sample, and as many more as repay any debt.
		s.credit -= missCycles(tableCycles)
		end := k + min(1+sample+max(-s.credit, 0)*allowanceShare/tableCycles, len(zs)-k)
		search.InBlocks(table, dst[k:end], zs[k:end])
		k, run, s.credit = end, sample, max(s.credit, 0)
		keys.Tally.Misses++
	}
}
