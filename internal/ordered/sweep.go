package ordered

import (
	"github.com/fbs/fbs/internal/binary"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
)

// A sweeper is a merge of the queries with the keys. A merge mispredicts a branch at each key, so where there are many
// it merges only every stride-th key, which is called a post. A bisection of the keys between two posts then finishes
// each query, without a branch.
type sweeper[T number.Any] struct {
	keys   []T
	base   int32 // the answer for a count of 0
	credit int   // the cycles in the account
}

// sweep answers up to all of zs with a stride of 2^levels, and returns how many. The query before them has that count,
// and a sample of the queries is expected to cross so many keys. Each query that it answers earns its worth.
func (s *sweeper[T]) sweep(count, levels, crossed, worth int, dst []int32, zs []T) int {
	if levels == 0 {
		return s.merge(count, 0, s.base, worth, dst, zs)
	}
	// A bisection reads its keys out of order, which hides them from the CPU's prefetcher. Reading them in order first
	// gains up to three times where they come from memory. Only the top levels are read, so that it costs no more than one.
	const topLevels = 5
	stride, line, touched := 1<<levels, mem.CacheLine/number.Size[T](), 0
	count &^= stride - 1
	if step := max(stride>>topLevels, line); stride > line {
		ahead := int(min(int64(crossed)*int64(len(zs))/sample, int64(len(s.keys)-count)))
		touch(s.keys[count:count+ahead], step)
		touched = ahead / step
	}
	k := s.merge(count, levels, 0, worth, dst, zs)
	binary.Finish(s.keys, stride-1, s.base, dst[:k], zs)
	s.credit -= touched // Each takes about a cycle if the table would have found it cached.
	return k
}

// touch brings every step-th key into the cache. The sum is returned, and the function is not inlined, only so that the
// compiler keeps the loads.
//
//go:noinline
func touch[T number.Any](keys []T, step int) (sum T) {
	for i := step - 1; uint(i) < uint(len(keys)); i += step {
		sum += keys[i]
	}
	return sum
}

// merge stores base plus the start of each query's stride, and returns how many queries it did. It starts from count,
// which is a multiple of the stride. The last stride starts early rather than overrun.
func (s *sweeper[T]) merge(count, levels int, base int32, worth int, dst []int32, zs []T) (k int) {
	const reach = 32 // posts. A late query is seldom further from the one before, and a miss costs no more than such a walk.
	// Each new round mispredicts the end of follow, and then the end of a walk.
	for keys, stride := s.keys, 1<<levels; s.credit >= 0; s.credit -= 2 * mispredictCycles {
		z, steps := zs[k], 0
		for ; steps < reach && stride <= len(keys)-count && keys[count+stride-1] <= z; steps++ {
			count += stride
		}
		for ; steps < reach && count > 0 && z < keys[count-1]; steps++ {
			count -= stride
		}
		low, high := number.Bottom[T](), number.Top[T]()
		if count > 0 {
			low = keys[count-1]
		}
		if stride <= len(keys)-count {
			high = keys[count+stride-1]
		}
		from, before := k, count
		k, count = follow(keys, count, stride, low, high, base+int32(min(count, len(keys)+1-stride)), dst, zs, k)
		s.credit += (k-from)*(worth-fillCycles) - steps*fillCycles - (1+(count-before)>>levels)*mispredictCycles
		if k == from || k == len(zs) {
			break
		}
	}
	return k
}

// follow is the usual case of merge. It goes on from query k for as long as each lies between the posts low and high, or
// between the next two. It returns where it stopped, and the count there. If it were inlined, it would run out of registers.
//
//go:noinline
func follow[T number.Any](keys []T, count, stride int, low, high T, answer int32, dst []int32, zs []T, k int) (int, int) {
	for dst = dst[:len(zs)]; uint(k) < uint(len(zs)); k++ {
		if z := zs[k]; !(z < high && low <= z) {
			next := uint(count) + 2*uint(stride) - 1
			if next >= uint(len(keys)) || !(high <= z && z < keys[next]) {
				break
			}
			low, high, count, answer = high, keys[next], count+stride, answer+int32(stride)
		}
		dst[k] = answer
	}
	return k, count
}
