package search

import (
	"sort"

	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
)

// Keys are what an algorithm counts, with the Ends that make the count an answer.
// There is at least one. They ascend, and may end in NaNs, which no query passes.
type Keys[T number.Any] struct {
	kernel.Ends[T]
	At []T
}

// With returns k with other keys between the same Low and High.
func (k Keys[T]) With(keys []T) Keys[T] {
	k.At, k.First, k.Last, k.Count = keys, keys[0], keys[len(keys)-1], int32(len(keys))
	return k
}

// Reach returns how many keys are below x.
func (k *Keys[T]) Reach(x T) int { return reach(k.At, x) }

// inner drops the keys at either end, which Low and High tell apart by themselves. No NaN remains.
func (k Keys[T]) inner() Keys[T] {
	if number.IsNaN(k.Low) || number.IsNaN(k.High) { // no count decides anything
		return k.With([]T{0})
	}
	from, to := k.Passed(k.Low), k.Passed(k.High)
	if to <= from {
		from, to = from-1, from
	}
	k.Base += int32(from)
	return k.With(k.At[from:to])
}

// NearZero reports whether a key is zero or subnormal. Only then does it matter to a compare whether
// subnormals are switched off.
func (k *Keys[T]) NearZero() bool {
	limit := T(floats.MinNormal[float64]())
	if number.Size[T]() == 4 {
		limit = T(floats.MinNormal[float32]())
	}
	return number.IsFloat[T]() && k.Reach(number.Next(-limit)) < k.Reach(limit)
}

// Answer turns the count for z into its answer, without a branch.
func (k *Keys[T]) Answer(count int, z T) int {
	i, below, above := int(k.Base)+count, int(k.Below), int(k.Above)
	if !(z >= k.Low) {
		i = below
	}
	if !(z <= k.High) {
		i = above
	}
	return i
}

// Settle applies Answer to a batch. Inlined, its loop would spill.
//
//go:noinline
func (k *Keys[T]) Settle(counts []int32, zs []T) {
	for j, z := range zs[:len(counts)] {
		counts[j] = int32(k.Answer(int(counts[j]), z))
	}
}

// Covers reports whether z lies among the keys, where a map is defined.
func (k *Keys[T]) Covers(z T) bool { return z >= k.First && z < k.Last }

// Outside returns the answer for a z that does not.
func (k *Keys[T]) Outside(z T) int {
	return hot.InlinePart(func() int { return k.Answer(int(k.Count)&-hot.Bit[int](z >= k.First), z) })
}

// OutsideShare returns the share of the intervals that Covers leaves out, if these are the inner keys.
func (k *Keys[T]) OutsideShare() float64 { return 2 / float64(k.Count+1) }

// Padded returns the keys followed by padding up to length n. It copies only if it has to.
func (k *Keys[T]) Padded(n int) []T {
	if n <= len(k.At) {
		return k.At
	}
	out := mem.Aligned[T](n)
	for i := range out {
		if out[i] = number.Padding[T](); i < len(k.At) {
			out[i] = k.At[i]
		}
	}
	return out
}

// PaddedBytes returns what Padded allocates.
func (k *Keys[T]) PaddedBytes(n int) int64 {
	if n <= len(k.At) {
		return 0
	}
	return mem.AlignedBytes[T](int64(n))
}

// Bytes returns the size of the keys.
func (k *Keys[T]) Bytes() int64 { return int64(k.Count) * int64(number.Size[T]()) }

// Passed returns how many keys are <= x, by their bits.
func (k *Keys[T]) Passed(x T) int {
	order := number.Order(x)
	return sort.Search(len(k.At), func(i int) bool { return number.Order(k.At[i]) > order })
}
