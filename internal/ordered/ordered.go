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
	"math/bits"

	"github.com/fbs/fbs/internal/binary"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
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

// A sweeper merges queries with the keys. A merge mispredicts a branch at each key, so where there are many it takes
// only every stride-th, which is called a post. A bisection of the keys between two posts then finishes each query.
type sweeper[T number.Any] struct {
	keys    []T
	base    int32 // the answer for a count of 0
	density int64 // the keys that a block of queries is expected to cross
	levels  int   // of the bisection, so the stride is 2^levels
	worth   int   // the cycles that each answer saves, if it passes no post
	credit  int   // the cycles in the account
	fetched T     // Storing a key here keeps the compiler from dropping its load.
}

// setPace chooses the stride of a run from the answers before it. It reports whether the sweep is likely to beat the table.
func (s *sweeper[T]) setPace(tableCycles int, answers []int32) bool {
	const (
		// Doubling a stride costs a level, and saves the mispredictions at half of its posts. That pays up to so many queries a post.
		queriesPerPost = mispredictCycles / (2 * LevelCycles)
		// Posts that lie further apart share too few sets of the cache, and the table is then about as quick.
		mostLevels = 9
	)
	crossed := int64(answers[len(answers)-1] - answers[0])
	s.density = search.Block * max(crossed, -crossed) / int64(len(answers))
	s.levels = min(bits.Len64(uint64(s.density*queriesPerPost/search.Block)), bits.Len(uint(len(s.keys)))-1)
	s.worth = tableCycles - fillCycles - s.levels*LevelCycles
	return s.levels <= mostLevels && search.Block*int64(s.worth) >= (s.density>>s.levels)*mispredictCycles
}

// sweep answers up to all of a run, and returns how many. It starts from the count of the query before.
func (s *sweeper[T]) sweep(dst []int32, zs []T, count int) int {
	stride := 1 << s.levels
	if stride == 1 {
		return s.merge(dst, zs, count, s.base)
	}
	// A bisection hides its reads from the CPU's prefetcher, so the sweep first reads the keys in order. That makes it up to
	// three times as quick if they are not cached. It reads at most 32 lines of a stride, and each is charged a cycle.
	ahead, step := s.keys[count:][:min(int(s.density)*len(zs)/search.Block, len(s.keys)-count)], max(stride/32, mem.CacheLine/number.Size[T]())
	for i := step - 1; uint(i) < uint(len(ahead)); i += step {
		s.fetched = ahead[i]
	}
	k := s.merge(dst, zs, count&^(stride-1), 0)
	s.credit -= len(ahead) / step
	binary.Finish(s.keys, stride-1, s.base, dst[:k], zs)
	return k
}

// merge stores base plus the start of each query's stride, and returns how many it did. The run must not be empty.
// It starts from count, which is a multiple of the stride. The last stride starts early rather than overrun.
func (s *sweeper[T]) merge(dst []int32, zs []T, count int, base int32) (k int) {
	const (
		reach     = 32 // posts that a round may go either way. A late query is seldom further behind, and a longer walk costs more than a miss.
		overdraft = 4  // posts that a round may pass beyond what the account covers. They cost less than a miss.
	)
	// Each new round has mispredicted the end of the last, and mostly the end of a walk back.
	for stride := 1 << s.levels; s.credit >= 0; s.credit -= 2 * mispredictCycles {
		for steps := 0; steps < reach && count > 0 && zs[k] < s.keys[count-1]; steps++ {
			count, s.credit = count-stride, s.credit-fillCycles
		}
		from, before := k, count
		k, count = forward(s.keys, count, stride, min(s.credit/mispredictCycles+overdraft, reach), base, dst, zs, k)
		if s.credit += (k-from)*s.worth - ((count-before)>>s.levels)*mispredictCycles; k == from || k == len(zs) {
			break
		}
	}
	return k
}

// forward is a round of merge. It goes on from query k until one is behind its stride or NaN, or it has passed that many posts.
// It returns where it stopped, and the count there. If it were inlined, it would run out of registers.
//
//go:noinline
func forward[T number.Any](keys []T, count, stride, posts int, base int32, dst []int32, zs []T, k int) (int, int) {
	low := zs[k]
	if count > 0 {
		low = keys[count-1]
	}
	for dst = dst[:len(zs)]; ; count, posts = count+stride, posts-1 {
		next, answer := uint(count+stride-1), base+int32(count)
		if next >= uint(len(keys)) { // The last stride has no post to end it.
			for answer = base + int32(len(keys)+1-stride); uint(k) < uint(len(zs)) && low <= zs[k]; k++ {
				dst[k] = answer
			}
			return k, count
		}
		high := keys[next] // It is NaN if it stands for a raised +Inf, which no query passes.
		for ; uint(k) < uint(len(zs)) && !(high <= zs[k]) && low <= zs[k]; k++ {
			dst[k] = answer
		}
		if uint(k) >= uint(len(zs)) || !(high <= zs[k]) || posts <= 0 {
			return k, count
		}
		low = high
	}
}
