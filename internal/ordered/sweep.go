package ordered

import (
	"github.com/fbs/fbs/internal/binary"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
)

// A sweeper merges queries with the keys. A merge mispredicts a branch at each key, so where there are many it takes
// only every stride-th, which is called a post. A bisection of the keys between two posts then finishes each query.
type sweeper[T number.Any] struct {
	keys    []T
	base    int32 // the answer for a count of 0
	levels  int   // of that bisection, so the stride is 2^levels
	worth   int   // the cycles that each answer saves, if it passes no post
	credit  int   // the cycles in the account
	fetched T     // Storing a key here keeps the compiler from dropping its load.
}

// sweep answers up to all of a run, and returns how many. It starts from a count, and expects to cross so many keys.
func (s *sweeper[T]) sweep(dst []int32, zs []T, count, crossed int) int {
	stride := 1 << s.levels
	if stride == 1 {
		return s.merge(dst, zs, count, s.base)
	}
	// A bisection hides its reads from the CPU's prefetcher, so reading the keys in order first gains up to three times
	// where they come from memory. It reads up to 32 lines of a stride, at about a cycle each, which costs as much as a level.
	ahead, step := s.keys[count:][:min(crossed, len(s.keys)-count)], max(stride/32, mem.CacheLine/number.Size[T]())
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
		reach     = 32 // posts. A query that comes late is seldom further behind, and a miss costs no more than that walk.
		overdraft = 4  // posts that a round may pass beyond what the account covers. They cost less than a miss.
	)
	// Each new round has mispredicted the end of the last, and mostly the end of a walk back.
	for stride := 1 << s.levels; s.credit >= 0; s.credit -= 2 * mispredictCycles {
		for steps := 0; steps < reach && count > 0 && zs[k] < s.keys[count-1]; steps++ {
			count, s.credit = count-stride, s.credit-fillCycles
		}
		from, before := k, count
		k, count = forward(s.keys, count, stride, min(s.credit/mispredictCycles+overdraft, reach), base, dst, zs, k)
		if s.credit += (k-from)*s.worth - (count-before)>>s.levels*mispredictCycles; k == from || k == len(zs) {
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
		high := keys[next]
		for ; uint(k) < uint(len(zs)) && zs[k] < high && low <= zs[k]; k++ {
			dst[k] = answer
		}
		if uint(k) >= uint(len(zs)) || !(high <= zs[k]) || posts <= 0 {
			return k, count
		}
		low = high
	}
}
