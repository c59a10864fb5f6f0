package search

import (
	"sort"

	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
)

// Keys are what a table counts, together with the Ends that turn a count into an answer: see [kernel.Ends]
// for Base, Low, High, Below and Above.
// There is at least one key. They ascend, and may end in NaNs, which no query passes.
type Keys[T number.Any] struct {
	kernel.Ends[T]
	At []T
}

// newKeys returns keys for which every answer is base + count, and where a NaN query counts as past them all.
func newKeys[T number.Any](keys []T, base int32) Keys[T] {
	last := keys[len(keys)-1]
	ends := kernel.Ends[T]{
		Low: keys[0], High: number.Prev(last), Base: base, Below: base, Above: base + int32(len(keys)), IsUnsigned: number.IsUnsigned[T](),
	}
	switch {
	case last == number.Bottom[T](): // All keys are -Inf. With NaN for High, every query is Above.
		ends.High = number.Padding[T]()
	case number.IsNaN(last): // Only a NaN query is Above.
		ends.High = number.Top[T]()
	}
	return Keys[T]{Ends: ends}.With(keys)
}

// With returns k with other keys, and with the same answers beyond Low and High.
func (k Keys[T]) With(keys []T) Keys[T] {
	k.At, k.First, k.Last, k.Count = keys, keys[0], keys[len(keys)-1], int32(len(keys))
	return k
}

// inner drops the keys that equal the first or the last, since the compares with Low and High stand in for them.
// That also drops every NaN. If no key would remain, it keeps one.
func (k Keys[T]) inner() Keys[T] {
	if number.IsNaN(k.Low) || number.IsNaN(k.High) { // No answer depends on the count, so any key will do.
		return k.With([]T{0})
	}
	from, to := k.CountAtMost(k.Low), k.CountAtMost(k.High)
	if to <= from {
		from, to = from-1, from
	}
	k.Base += int32(from)
	return k.With(k.At[from:to])
}

// CountBelow returns how many keys are below x. It compares their bits, so it stays right with subnormals switched off.
func (k *Keys[T]) CountBelow(x T) int {
	order := number.Order(x)
	return sort.Search(len(k.At), func(i int) bool { return number.Order(k.At[i]) >= order })
}

// CountAtMost is CountBelow, but it also counts the keys that equal x.
func (k *Keys[T]) CountAtMost(x T) int {
	order := number.Order(x)
	return sort.Search(len(k.At), func(i int) bool { return number.Order(k.At[i]) > order })
}

// NearZero reports whether a key is a float that is zero or subnormal. Only then does it matter to a compare whether
// subnormals are switched off.
func (k *Keys[T]) NearZero() bool {
	limit := number.MinNormal[T]()
	return number.IsFloat[T]() && k.CountBelow(number.Next(-limit)) < k.CountBelow(limit)
}

// Answer turns the count for z into its answer, without a branch. The negated compares send NaN to Above.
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

// CountsToAnswers applies Answer to a batch, in place.
func (k *Keys[T]) CountsToAnswers(counts []int32, zs []T) {
	for j, z := range zs[:len(counts)] {
		counts[j] = int32(k.Answer(int(counts[j]), z))
	}
}

// Covers reports whether z lies from the first key up to, but not on, the last. A table needs cells only for those queries.
func (k *Keys[T]) Covers(z T) bool { return z >= k.First && z < k.Last }

// AnswerOutside returns the answer for a z that the keys do not cover. It has passed either none of them or all.
func (k *Keys[T]) AnswerOutside(z T) int {
	return k.Answer(int(k.Count)&-number.Bit[int](z >= k.First), z)
}

// OutsideShare estimates the share of the queries that so many inner keys do not cover: those of two intervals.
func OutsideShare(keys int) float64 { return 2 / float64(keys+1) }

// Padded returns the keys followed by padding up to length n. It copies them only if they are shorter than that.
func (k *Keys[T]) Padded(n int) []T {
	if n <= len(k.At) {
		return k.At
	}
	padded := mem.Aligned[T](n)
	mem.Copy(padded, k.At)
	mem.Fill(padded[len(k.At):], number.Padding[T]())
	return padded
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
