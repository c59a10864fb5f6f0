package search

import (
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
)

// Rules say which interval an edge itself belongs to, what becomes of values beyond the ends,
// and whether there may be no edges.
type Rules struct{ RightClosed, ClosedEnds, Clamp, AllowEmpty bool }

// Raised returns the positions, among n edges, of those that belong to the interval on their left.
// A query has not passed such an edge until it is above it, so the edge's key is raised to the next value.
func (r Rules) Raised(n int) (from, to int) {
	switch {
	case r.RightClosed:
		return number.Bit[int](r.ClosedEnds), n
	case r.ClosedEnds:
		return n - 1, n
	}
	return 0, 0
}

// Edges is an index's only copy of the edges. It holds each edge as its key, which is the smallest query that
// has passed it: the edge itself or, if the edge is raised, the next value.
//
// No query passes a raised edge that is the largest value of its type. For floats, its key is NaN.
// For integers, its key stays as it is, and is left out of the keys that tables count.
type Edges[T number.Any] struct {
	keys  []T
	Rules Rules

	// unpassable is how many integer keys, at the end, stand for edges that no query passes.
	unpassable int32

	// Both zeros are raised to the same float, so their signs are kept apart. This is nil unless a raised edge was -0.
	zeros *signs
}

// signs has a bit for each edge from the first zero on. It is set if that edge is -0.
type signs struct {
	first int
	bits  []uint8
}

func (s *signs) setNegative(i int) { s.bits[(i-s.first)/8] |= 1 << ((i - s.first) % 8) }

func (s *signs) isNegative(i int) bool {
	return s != nil && (i-s.first)/8 < len(s.bits) && s.bits[(i-s.first)/8]>>((i-s.first)%8)&1 == 1
}

// Lookahead is how many paddings follow integer keys in their spare capacity, so that a search can read past the last key.
const Lookahead = 3

// MakeKeys returns room for the keys of n edges, with the paddings that follow them.
func MakeKeys[T number.Any](n int) []T {
	keys := mem.Exact[T](n + Lookahead*number.Bit[int](!number.IsFloat[T]()))
	mem.Fill(keys[n:], number.Padding[T]())
	return keys[:n]
}

// AdoptEdges is NewEdges without rules and without a copy, for edges that are in a slice from MakeKeys.
func AdoptEdges[T number.Any](edges []T) Edges[T] { return Edges[T]{keys: edges} }

// NewEdges copies edges, which must be valid for the rules.
func NewEdges[T number.Any](edges []T, r Rules) Edges[T] {
	e := Edges[T]{keys: MakeKeys[T](len(edges)), Rules: r}
	mem.Copy(e.keys, edges)
	from, to := r.Raised(len(edges))
	for i := to - 1; i >= from; i-- { // Going downward meets the last -0 first, which tells how many signs to keep.
		x := edges[i]
		e.keys[i] = number.Next(x)
		switch {
		case x == number.Top[T]() && number.IsFloat[T]():
			e.keys[i] = number.Padding[T]()
		case x == number.Top[T]():
			e.unpassable++
		case number.IsFloat[T]() && number.Order(x) == 0 && number.Bits(x) != 0:
			if e.zeros == nil {
				first := (&Keys[T]{At: edges}).CountBelow(0)
				e.zeros = &signs{first, make([]uint8, (i-first)/8+1)}
			}
			e.zeros.setNegative(i)
		}
	}
	return e
}

// Len returns the number of edges.
func (e *Edges[T]) Len() int { return len(e.keys) }

// At recovers edge i from its key, bit for bit.
func (e *Edges[T]) At(i int) T {
	key := e.keys[i]
	from, to := e.Rules.Raised(len(e.keys))
	switch {
	case i < from || i >= to:
		return key
	case number.IsNaN(key) || i >= len(e.keys)-int(e.unpassable):
		return number.Top[T]()
	}
	x := number.Prev(key)
	if number.Bits(x) == 0 && e.zeros.isNegative(i) {
		return -x
	}
	return x
}

// counted returns the keys that can change an answer, and the answer for a query below them all. There may be none.
// Under a clamp, the first and the last edge change nothing.
func (e *Edges[T]) counted() (keys []T, base int32) {
	n := len(e.keys) - int(e.unpassable)
	if e.Rules.Clamp {
		return e.keys[1:max(min(n, len(e.keys)-1), 1)], 0
	}
	return e.keys[:n], -1
}

// Sorted returns the keys as the search of ordered queries reads them, beside a table that takes so many cycles for 16 queries.
func (e *Edges[T]) Sorted(groupCycles int16) kernel.Sorted[T] {
	keys, base := e.counted()
	return kernel.Sorted[T]{At: keys, Order: kernel.Order{Count: int32(len(keys)), Base: base, GroupCycles: int32(groupCycles)}}
}

// OneAnswer reports whether every query has the same answer, and returns it. That happens when there are no keys,
// or when the last key is the smallest integer of its type.
func (e *Edges[T]) OneAnswer() (answer int32, ok bool) {
	keys, base := e.counted()
	return base + int32(len(keys)), len(keys) == 0 || !number.IsFloat[T]() && keys[len(keys)-1] == number.Bottom[T]()
}
