package fbs

import (
	"math"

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
	floats            *Index[float64] // nil if the memory limit has room only for the integers
	origin, low, high int64           // the map is float64(clamp(signed(z), low, high) - origin)
	joins             bool            // the map may give a key's float to a smaller integer too

	// floors[i+1] is the least z whose answer is i: edge i, plus one if it is raised. For the lowest answer it is
	// the least T. The largest T wraps around when raised, but no query reaches that answer.
	floors          []T
	first           T // edge 0
	rules           search.Rules
	lowest, highest int // of the answers
}

// floatBlock is how many queries a batch converts at a time: enough to repay a call into C, and few enough to stay cached.
const floatBlock = 1024

// exactIntegers is the size below which float64 tells all integers apart.
const exactIntegers = 1 << 53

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
	ix := &IntIndex[T]{floors: mem.Exact[T](n + 1), first: edges[0], rules: c.rules, lowest: -1, highest: -1}
	ix.chooseMap(edges)
	floats := make([]float64, n)
	for i, x := range edges {
		key := x + ix.raise(i)
		if ix.floors[i+1], floats[i] = key, math.Inf(1); key >= x {
			ix.highest, floats[i] = i, ix.float(key)
			ix.joins = ix.joins || math.Abs(floats[i]) >= exactIntegers
		}
	}
	if c.rules.Clamp {
		ix.lowest, ix.highest = 0, min(max(ix.highest, 0), n-2)
	}
	if ix.floors[ix.lowest+1] = 0; ^T(0) < 0 {
		ix.floors[ix.lowest+1] = T(1) << (8*copyBytes/int64(n) - 1)
	}

	c.rules, c.held, c.limit = search.Rules{Clamp: c.rules.Clamp}, copyBytes, c.limit-copyBytes
	if c.limit < 8*int64(n) && (c.algorithm == Auto || c.algorithm == Offset) && (!c.exactISA || c.isa == Portable) {
		return ix, nil
	}
	var err error
	if ix.floats, err = build(floats, c); err != nil {
		return nil, err
	}
	return ix, nil
}

// raise returns what edge i lacks to its key.
func (ix *IntIndex[T]) raise(i int) T {
	from, to := ix.rules.Raised(len(ix.floors) - 1)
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
	n := len(edges)
	first, last := edges[min(1, (n-1)/2)], edges[max(n-2, n/2)]
	ix.origin = signed(T(0)) // which keeps geometric edges geometric
	if float64(first) <= -exactIntegers || float64(last) >= exactIntegers {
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

// bisect returns the answer for z, given that it is at most i, in logarithmic time.
func (ix *IntIndex[T]) bisect(i int, z T) int {
	for low := ix.lowest; low < i; {
		if mid := (low + i + 1) >> 1; ix.floors[mid+1] <= z {
			low = mid
		} else {
			i = mid - 1
		}
	}
	return i
}

func (ix *IntIndex[T]) check() {
	if ix == nil || ix.floors == nil {
		panic("fbs: use of an IntIndex that NewInt did not build")
	}
}

// Search returns the interval that holds z, by the rule in the package comment.
func (ix *IntIndex[T]) Search(z T) int {
	if ix.check(); ix.floats == nil {
		return ix.bisect(ix.highest, z)
	}
	i := ix.floats.Search(ix.float(z))
	if ix.joins && z < ix.floors[i+1] {
		return ix.bisect(i-1, z)
	}
	return i
}

// SearchBatch returns Search(z) for each of zs. It treats dst as [Index.SearchBatch] does.
func (ix *IntIndex[T]) SearchBatch(dst []int32, zs []T) []int32 {
	ix.check()
	dst = mem.Resize(dst, len(zs))
	if ix.floats == nil || (*index.Index[float64])(ix.floats).Kernel(len(zs)) == nil {
		for k, z := range zs {
			dst[k] = int32(ix.Search(z))
		}
		return dst
	}
	var buffer [floatBlock]float64
	for rest := dst; len(zs) > 0; {
		block := zs[:min(len(zs), floatBlock)]
		ix.toFloats(buffer[:len(block)], block)
		if answers := ix.floats.SearchBatch(rest, buffer[:len(block)]); ix.joins {
			ix.settle(answers, block)
		}
		rest, zs = rest[len(block):], zs[len(block):]
	}
	return dst
}

// Inlined, the next two loops would spill.

//go:noinline
func (ix *IntIndex[T]) toFloats(dst []float64, zs []T) {
	for k, z := range zs[:len(dst)] {
		dst[k] = ix.float(z)
	}
}

//go:noinline
func (ix *IntIndex[T]) settle(answers []int32, zs []T) {
	for k, z := range zs[:len(answers)] {
		if i := int(answers[k]); z < ix.floors[i+1] {
			answers[k] = int32(ix.bisect(i-1, z))
		}
	}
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
	return len(ix.floors) - 1
}

// Edge returns edges[i] as it was given to [NewInt]. It panics if i is out of range.
func (ix *IntIndex[T]) Edge(i int) T {
	if ix.check(); i == 0 {
		return ix.first
	}
	return ix.floors[1:][i] - ix.raise(i)
}

// Info reports the algorithm, instruction set and memory in use. The edges are held as integers and as floats.
func (ix *IntIndex[T]) Info() Info {
	if ix.check(); ix.floats == nil {
		return Info{
			Algorithm: Offset, ISA: Portable, Bytes: len(mem.Bytes(ix.floors[1:])),
			Reason: "Offset runs on Portable, since the memory limit has room only for a binary search of the integers.",
		}
	}
	return ix.floats.Info()
}
