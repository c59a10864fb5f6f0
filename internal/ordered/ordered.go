// Package ordered searches queries that mostly ascend, such as timestamps. It needs no table, only the sorted keys.
// csrc/ordered.h has the same search for the kernels.
//
// Each query starts from the count of the one before. Two compares tell whether its own count lies in a window of keys
// from there on, and if so it is counted in that window. Any other query gallops to its count. So the order decides only the speed.
//
// The window follows the number of keys for each query. With far fewer keys than queries it is a single interval,
// since the branch that leaves an interval is then rarely taken. With more, it is wide enough to hold nearly every
// next query, and is counted without a branch.
package ordered

import (
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// A Walker answers the blocks of one batch in turn.
type Walker[T number.Any] struct {
	keys  kernel.Sorted[T]
	table search.Table[T] // answers the blocks that are out of order or lie far apart

	count  int // of the last query
	stride int // a quarter of the window, or one of the constants below
}

const (
	oneInterval = 0
	noWindow    = -1 // The table is to answer the next block.

	widestStride = 64 // A wider window has a cache miss in each round, and a table overlaps those.
)

// NewWalker returns a Walker for the keys of that table.
func NewWalker[T number.Any](keys kernel.Sorted[T], table search.Table[T]) Walker[T] {
	return Walker[T]{keys: keys, table: table, stride: noWindow}
}

// Batch is that of [search.Table].
func (w *Walker[T]) Batch(dst []int32, zs []T) {
	const sample = 32 // So many answers from the table tell how the rest of a block goes on.
	done := 0
	if w.stride == noWindow {
		done = min(sample, len(zs))
		w.fromTable(dst[:done], zs[:done])
		if w.stride == noWindow {
			w.fromTable(dst[done:], zs[done:])
			return
		}
	}
	done += w.walk(dst[done:], zs[done:])
	w.fromTable(dst[done:], zs[done:])
}

func (w *Walker[T]) fromTable(dst []int32, zs []T) {
	if len(zs) > 0 {
		w.table.Batch(mem.LendSlice(dst), mem.LendSlice(zs))
		w.learn(dst)
	}
}

// learn chooses the window from some answers. It takes the lesser advance of their two halves, since one may have a jump.
func (w *Walker[T]) learn(answers []int32) {
	half, last := len(answers)/2, int(answers[len(answers)-1])
	w.count = last - int(w.keys.Base)
	keys := min(uint(int(answers[half])-int(answers[0])), uint(last-int(answers[half]))) // A step back is a huge advance.
	switch queries := uint(half); {
	case 8*keys <= queries: // One mispredicted branch costs about as much as eight windows.
		w.stride = oneInterval
	case keys > widestStride*queries:
		w.stride = noWindow
	default: // A window of three times the mean advance holds 19 in 20 random ones.
		for w.stride = 1; uint(4*w.stride)*queries < 3*keys; {
			w.stride *= 4
		}
	}
}

// walk answers queries until too many have missed their window, and returns how many it did.
func (w *Walker[T]) walk(dst []int32, zs []T) int {
	keys, base, count, k := w.keys.At, w.keys.Base, w.count, 0
	for misses := 0; ; misses++ {
		if w.stride == oneInterval {
			k, count = inIntervals(keys, base, count, dst, zs, k)
		} else {
			k, count = inWindows(keys, base, count, w.stride, dst, zs, k)
		}
		if k == len(zs) {
			break
		}
		if misses > 8+k/4 { // A gallop costs up to twice what the table does.
			return k
		}
		count = gallop(keys, count, zs[k])
		dst[k] = base + int32(count)
		k++
	}
	if k > 0 {
		w.learn(dst)
	}
	return k
}

// inIntervals answers the queries from k on, for as long as each lies in the interval of the last or a little further on.
// It returns where it stopped, and the count of the last query that it answered.
func inIntervals[T number.Any](keys []T, base int32, count int, dst []int32, zs []T, k int) (int, int) {
	const mostSteps = 8 // A query that lies further on is left to a gallop.
	dst = dst[:len(zs)]
	for steps := 0; steps < mostSteps; steps++ {
		low, high := number.Bottom[T](), number.Top[T]()
		if count > 0 {
			low = keys[count-1]
		}
		if count < len(keys) {
			high = keys[count]
		}
		first, answer := k, base+int32(count)
		for ; uint(k) < uint(len(zs)) && low <= zs[k] && zs[k] < high; k++ {
			dst[k] = answer
		}
		if k == len(zs) || count == len(keys) || !(high <= zs[k]) {
			break
		}
		if count++; k > first {
			steps = 0
		}
	}
	return k, count
}

// inWindows is inIntervals for a window of four strides. Each round of three compares narrows it to a quarter.
func inWindows[T number.Any](keys []T, base int32, count, stride int, dst []int32, zs []T, k int) (int, int) {
	dst = dst[:len(zs)]
	for ; uint(k) < uint(len(zs)); k++ {
		z, last := zs[k], count+4*stride-1
		if count <= 0 || last >= len(keys) || !(keys[count-1] <= z) {
			break
		}
		if !(z < keys[last]) { // It mostly lies in the next window, then.
			if count, last = last+1, last+4*stride; last >= len(keys) || !(z < keys[last]) {
				break
			}
		}
		for s := stride; s > 1; s >>= 2 {
			count += s * (hot.Bit[int](keys[count+s-1] <= z) + hot.Bit[int](keys[count+2*s-1] <= z) + hot.Bit[int](keys[count+3*s-1] <= z))
		}
		three := keys[count : count+3 : count+3]
		count += hot.Bit[int](three[0] <= z) + hot.Bit[int](three[1] <= z) + hot.Bit[int](three[2] <= z)
		dst[k] = base + int32(count)
	}
	return k, count
}

// gallop returns the count for z. It doubles its step from another count, either way, and then bisects.
func gallop[T number.Any](keys []T, from int, z T) int {
	if number.IsNaN(z) {
		return len(keys)
	}
	low, high := from, from // The count lies in [low, high], once these loops are done.
	for step := 1; low > 0 && !(keys[low-1] <= z); step *= 2 {
		low, high = max(low-step, 0), low-1
	}
	for step := 1; high < len(keys) && keys[high] <= z; step *= 2 {
		low, high = high+1, high+min(step, len(keys)-high)
	}
	if low == high {
		return low
	}
	return search.Bisect(keys, low, high-low, z)
}
