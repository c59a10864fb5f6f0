package fbs

import (
	"math"
	"slices"

	"github.com/fbs/fbs/internal/batch"
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/search"
)

// Integer is the type of an [IntIndex]'s edges and queries.
type Integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr
}

// An IntIndex is an [Index] over integers, exact over the whole range of T. It is immutable and safe for
// concurrent use. Only [NewInt] makes one: the methods of a zero or nil IntIndex panic.
type IntIndex[T Integer] struct {
	// A map to float64 that never decreases can join integers, but never swap them. So the answer among
	// floats is never too low, and comparing integers settles it.
	floats            *Index[float64] // nil if the memory limit has room only for the keys
	origin, low, high int64           // the map is float64(clamp(signed(z), low, high) - origin)

	keys            []T // each edge, plus one if it is raised; the largest T wraps around, and is never passed
	rules           search.Rules
	lowest, highest int // of the answers
}

// NewInt builds an index over a copy of edges, with the rules, options and errors of [New].
func NewInt[T Integer](edges []T, opts ...Option) (*IntIndex[T], error) {
	c := configure(len(edges), opts)
	if err := validate(edges, c.rules, func(a, b T) bool { return a <= b }); err != nil {
		return nil, err
	}
	if _, err := chooseISA[float64](c); err != nil {
		return nil, err
	}
	n, copyBytes := len(edges), int64(len(mem.Bytes(edges)))
	if copyBytes > c.limit {
		return nil, c.errCopy(copyBytes)
	}
	ix := &IntIndex[T]{keys: mem.Exact[T](n), rules: c.rules, lowest: -1, highest: -1}
	for i, x := range edges {
		if ix.keys[i] = x + ix.raise(i); ix.keys[i] >= x {
			ix.highest = i
		}
	}
	passable := ix.keys[:ix.highest+1]
	if c.rules.Clamp {
		ix.lowest, ix.highest = 0, min(max(ix.highest, 0), n-2)
	}

	c.rules, c.held, c.limit = search.Rules{Clamp: c.rules.Clamp}, copyBytes, c.limit-copyBytes
	if c.limit < 8*int64(n) && (c.algorithm == Auto || c.algorithm == Offset) && (!c.exactISA || c.isa == Portable) {
		return ix, nil
	}
	ix.chooseMap(edges)
	floats := slices.Repeat([]float64{math.Inf(1)}, n)
	for i, key := range passable {
		floats[i] = ix.float(key)
	}
	var err error
	if ix.floats, err = build(floats, c); err != nil {
		return nil, err
	}
	return ix, nil
}

// raise returns what edge i lacks to its key.
func (ix *IntIndex[T]) raise(i int) T {
	from, to := ix.rules.Raised(len(ix.keys))
	return T(hot.Bit[int](from <= i && i < to))
}

// signed returns z, moved down into the range of an int64 if T reaches above it.
func signed[T Integer](z T) int64 {
	if uint64(^T(0)) == math.MaxUint64 && ^T(0) > 0 {
		return int64(z) ^ math.MinInt64
	}
	return int64(z)
}

// chooseMap puts the origin where floats tell the edges apart best. It goes by the inner edges, since the
// outer ones are often the ends of T's range.
func (ix *IntIndex[T]) chooseMap(edges []T) {
	const exact = 1 << 53 // float64 holds every integer up to this size
	n := len(edges)
	first, last := edges[min(1, (n-1)/2)], edges[max(n-2, n/2)]
	ix.origin = signed(T(0)) // which keeps geometric edges geometric
	if float64(first) < -exact || float64(last) > exact {
		ix.origin = signed(first)
		if uint64(signed(last)-signed(first)) > math.MaxInt64 { // no difference from the origin may overflow
			ix.origin = signed(last) - math.MaxInt64
		}
	}
	ix.low, ix.high = max(ix.origin, 0)+math.MinInt64, min(ix.origin, 0)+math.MaxInt64
}

func (ix *IntIndex[T]) float(z T) float64 {
	return float64(min(max(signed(z), ix.low), ix.high) - ix.origin)
}

// settle returns the answer for z, given that it is at most i.
func (ix *IntIndex[T]) settle(i int, z T) int {
	return hot.InlinePart(func() int {
		// The lowest answer has no key to compare. One branch for both tests spares it a misprediction.
		if hot.Bit[int](z < ix.keys[i+hot.Bit[int](i < 0)])&hot.Bit[int](i > ix.lowest) == 0 {
			return i
		}
		return ix.bisect(i-1, z)
	})
}

// bisect returns the answer for z, given that it is at most i, in logarithmic time.
func (ix *IntIndex[T]) bisect(i int, z T) int {
	for low := ix.lowest; low < i; {
		if mid := (low + i + 1) >> 1; ix.keys[mid] <= z {
			low = mid
		} else {
			i = mid - 1
		}
	}
	return i
}

func (ix *IntIndex[T]) check() {
	if ix == nil || ix.keys == nil {
		panic("fbs: use of an IntIndex that NewInt did not build")
	}
}

// Search returns the interval that holds z, by the rule in the package comment.
func (ix *IntIndex[T]) Search(z T) int {
	if ix.check(); ix.floats == nil {
		return ix.bisect(ix.highest, z)
	}
	return ix.settle(ix.floats.Search(ix.float(z)), z)
}

// SearchBatch returns Search(z) for each of zs. It treats dst as [Index.SearchBatch] does.
func (ix *IntIndex[T]) SearchBatch(dst []int32, zs []T) []int32 {
	ix.check()
	dst = batch.Resize(dst, len(zs))
	if ix.floats == nil || (*index.Index[float64])(ix.floats).Kernel(len(zs)) == nil {
		for k, z := range zs {
			dst[k] = int32(ix.Search(z))
		}
		return dst
	}
	var buffer [batch.Block]float64
	for rest := dst; len(zs) > 0; {
		block := zs[:min(len(zs), batch.Block)]
		for k, z := range block {
			buffer[k] = ix.float(z)
		}
		for k, i := range ix.floats.SearchBatch(rest, buffer[:len(block)]) {
			rest[k] = int32(ix.settle(int(i), block[k]))
		}
		rest, zs = rest[len(block):], zs[len(block):]
	}
	return dst
}

// Find returns the position of the last edge equal to z, or -1 and false. Options do not affect it.
func (ix *IntIndex[T]) Find(z T) (i int, found bool) {
	if i = ix.Len() - 1; z < ix.Edge(i) { // as in Index.Find
		i = ix.Search(z + T(hot.Bit[int](ix.rules.RightClosed)))
	}
	if i < 0 || ix.Edge(i) != z {
		return -1, false
	}
	return i, true
}

// Len returns the number of edges.
func (ix *IntIndex[T]) Len() int {
	ix.check()
	return len(ix.keys)
}

// Edge returns edges[i] as it was given to [NewInt]. It panics if i is out of range.
func (ix *IntIndex[T]) Edge(i int) T {
	ix.check()
	return ix.keys[i] - ix.raise(i)
}

// Info reports the algorithm, instruction set and memory in use. The edges are held as integers and as floats.
func (ix *IntIndex[T]) Info() Info {
	if ix.check(); ix.floats == nil {
		return Info{
			Algorithm: Offset, ISA: Portable, Bytes: len(mem.Bytes(ix.keys)),
			Reason: "Offset runs on Portable, since the memory limit has room only for a binary search of the integers.",
		}
	}
	return ix.floats.Info()
}
