// Package ordered searches queries that mostly ascend, such as timestamps. It needs no table, only the sorted keys.
// csrc/ordered.h has the search for the kernels.
//
// Each search starts from the count of the query before. Two compares tell whether its own count lies in a window of keys
// from there on, and if so it is counted in that window. Any other query gallops to its count, or asks a table.
// So the order of the queries decides only the speed.
//
// The window follows the number of keys for each query, which the last block tells. With far fewer keys than queries it is
// one interval, since the branch that leaves an interval is then rarely taken. With more, it is wide enough to hold
// nearly every next query, and is counted without a branch.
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
	keys  []T
	base  int32           // the answer for a count of 0
	table search.Table[T] // answers the queries that are out of order or lie far apart

	count int // of the last query
	width int // of the window: a power of four, or noWindow
}

const (
	noWindow    = 0 // The table is to answer the next block.
	oneInterval = 1
	narrow      = 4
)

// NewWalker returns a Walker for the keys of that table.
func NewWalker[T number.Any](keys kernel.Sorted[T], table search.Table[T]) Walker[T] {
	return Walker[T]{keys: keys.At, base: keys.Base, table: table}
}

// Batch is that of [search.Table].
func (w *Walker[T]) Batch(dst []int32, zs []T) {
	const sample = 32 // So many answers from the table tell how the rest of a block goes on.
	done := 0
	if w.width == noWindow && len(zs) > sample {
		w.table.Batch(mem.LendSlice(dst[:sample]), mem.LendSlice(zs[:sample]))
		w.learn(dst[:sample])
		done = sample
	}
	if w.width != noWindow {
		done = w.walk(dst, zs, done)
	}
	if done < len(zs) {
		w.table.Batch(mem.LendSlice(dst[done:]), mem.LendSlice(zs[done:]))
		w.width = noWindow
	} else {
		w.learn(dst)
	}
}

// learn chooses the window from some answers. It takes the lesser advance of their two halves, since one may have a jump.
// A step back counts as a huge jump.
func (w *Walker[T]) learn(answers []int32) {
	const (
		windowsPerBranch = 8  // A mispredicted branch costs about as much as this many windows.
		mostKeysPerQuery = 64 // With more, each round of a window misses the cache, and a table overlaps such misses.
	)
	half, last := len(answers)/2, int(answers[len(answers)-1])
	keys := min(uint(int(answers[half])-int(answers[0])), uint(last-int(answers[half])))
	switch w.count = last - int(w.base); {
	case keys > mostKeysPerQuery*uint(half):
		w.width = noWindow
	case windowsPerBranch*keys <= uint(half):
		w.width = oneInterval
	default: // A window of three times the mean advance holds 19 in 20 random advances.
		for w.width = narrow; uint(w.width*half) < 3*keys; {
			w.width *= 4
		}
	}
}

// walk answers the queries from k on, until too many have missed their window. It returns where it stopped.
func (w *Walker[T]) walk(dst []int32, zs []T, k int) int {
	// A miss costs up to four times what the table does, and a few may come in a row by chance.
	for count, misses := w.count, 0; misses <= 8+k/4; k, misses = k+1, misses+1 {
		switch w.width {
		case oneInterval:
			k, count = w.inIntervals(count, dst, zs, k)
		case narrow:
			k, count = inNarrowWindows(w.keys, w.base, count, dst, zs, k)
		default:
			k, count = inWideWindows(w.keys, w.base, count, w.width, dst, zs, k)
		}
		if k == len(zs) {
			break
		}
		count = w.gallop(count, zs[k])
		dst[k] = w.base + int32(count)
	}
	return k
}

// inIntervals answers the queries from k on, for as long as each lies in the interval of the last or in the next.
// It returns where it stopped, and a count near that of the last query.
func (w *Walker[T]) inIntervals(count int, dst []int32, zs []T, k int) (int, int) {
	keys, low, high := w.keys, number.Bottom[T](), number.Top[T]()
	if count > 0 {
		low = keys[count-1]
	}
	if count < len(keys) {
		high = keys[count]
	}
	for {
		k = fill(dst, zs, k, low, high, w.base+int32(count))
		if k == len(zs) || count+1 >= len(keys) || !(high <= zs[k] && zs[k] < keys[count+1]) {
			return k, count
		}
		count++
		low, high = high, keys[count]
	}
}

// fill stores that answer from k on, for as long as the queries lie from low up to high, and returns where it stopped.
// If it were inlined, its loop would run out of registers.
//
//go:noinline
func fill[T number.Any](dst []int32, zs []T, k int, low, high T, answer int32) int {
	for dst = dst[:len(zs)]; uint(k) < uint(len(zs)) && low <= zs[k] && zs[k] < high; k++ {
		dst[k] = answer
	}
	return k
}

// inNarrowWindows is inIntervals for a window of four keys. Windows are read as arrays, which spares the checks of bounds.
func inNarrowWindows[T number.Any](keys []T, base int32, count int, dst []int32, zs []T, k int) (int, int) {
	for dst = dst[:len(zs)]; uint(k) < uint(len(zs)) && count > 0 && count <= len(keys)-8; k++ {
		switch z, w := zs[k], (*[9]T)(keys[count-1:count+8]); {
		case w[0] <= z && z < w[4]:
			count += passed(w[1], w[2], w[3], z)
		case w[4] <= z && z < w[8]: // So narrow a window is often missed, and the next one spares most of those a gallop.
			count += 4 + passed(w[5], w[6], w[7], z)
		default:
			return k, count
		}
		dst[k] = base + int32(count)
	}
	return k, count
}

// inWideWindows is inIntervals for a window of 16 keys or more. Each round of three compares narrows it to a quarter.
func inWideWindows[T number.Any](keys []T, base int32, count, width int, dst []int32, zs []T, k int) (int, int) {
	for dst = dst[:len(zs)]; uint(k) < uint(len(zs)); k++ {
		z, last := zs[k], count+width-1
		if count <= 0 || uint(last) >= uint(len(keys)) || !(keys[count-1] <= z && z < keys[last]) {
			break
		}
		for s := width >> 2; s > 4; s >>= 2 {
			count += s * passed(keys[count+s-1], keys[count+2*s-1], keys[count+3*s-1], z)
		}
		w := (*[16]T)(keys[count : count+16])
		i := 4 * passed(w[3], w[7], w[11], z) & 12 // The mask only shows the compiler that i is in range.
		count += i + passed(w[i], w[i+1], w[i+2], z)
		dst[k] = base + int32(count)
	}
	return k, count
}

// passed returns how many of three keys are <= z.
func passed[T number.Any](a, b, c, z T) int {
	return hot.Bit[int](a <= z) + hot.Bit[int](b <= z) + hot.Bit[int](c <= z)
}

// gallop returns the count for any z. It takes ever longer steps from another count, either way, and then bisects.
func (w *Walker[T]) gallop(from int, z T) int {
	// Each step may mispredict, but the bisection has no branch, so the steps more than double.
	// Beyond the longest, they would miss the cache, and the table takes fewer misses.
	const growth, longest = 4, 1 << 12
	keys, low, high := w.keys, from, from // The count lies in [low, high], once neither has to move.
	for step := 2 * w.width; number.IsNumber(z) && step <= longest; step *= growth {
		switch {
		case low > 0 && !(keys[low-1] <= z):
			low, high = max(low-step, 0), low-1
		case high < len(keys) && keys[high] <= z:
			low, high = high+1, high+min(step, len(keys)-high)
		case low == high:
			return low
		default:
			return search.Bisect(keys, low, high-low, z)
		}
	}
	return w.table.Search(z) - int(w.base)
}
