package search

import (
	"math/big"

	"github.com/fbs/fbs/internal/hot"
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
		return hot.Bit[int](r.ClosedEnds), n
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

	// Both zeros are raised to the same float, so their signs are kept apart. Bit i of negativeZeros says that the
	// raised edge at firstZero+i was -0.
	firstZero     int32
	negativeZeros *big.Int
}

// Lookahead is how many paddings follow integer keys in their spare capacity, so that a search can read past the last key.
const Lookahead = 3

// NewEdges copies edges, which must be valid for the rules.
func NewEdges[T number.Any](edges []T, r Rules) Edges[T] {
	spare := Lookahead * hot.Bit[int](!number.IsFloat[T]())
	keys := mem.Clone(edges, spare)
	for range spare {
		keys = append(keys, number.Padding[T]())
	}
	e := Edges[T]{keys: keys[:len(edges)], Rules: r}
	from, to := r.Raised(len(edges))
	for i := to - 1; i >= from; i-- { // Going downward makes the set of negative zeros grow only once.
		x := edges[i]
		e.keys[i] = number.Next(x)
		switch {
		case x == number.Top[T]() && number.IsFloat[T]():
			e.keys[i] = number.Padding[T]()
		case x == number.Top[T]():
			e.unpassable++
		case number.IsFloat[T]() && number.Order(x) == 0 && number.Bits(x) != 0:
			if e.negativeZeros == nil {
				e.firstZero, e.negativeZeros = int32(countBelow(edges, 0)), new(big.Int)
			}
			e.negativeZeros.SetBit(e.negativeZeros, i-int(e.firstZero), 1)
		}
	}
	return e
}

// Len returns the number of edges.
func (e *Edges[T]) Len() int { return len(e.keys) }

// Keys returns the key of each edge, which without rules is the edge itself.
func (e *Edges[T]) Keys() []T { return e.keys }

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
	if number.Bits(x) == 0 && e.negativeZeros != nil && e.negativeZeros.Bit(i-int(e.firstZero)) == 1 {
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

// OneAnswer reports whether every query has the same answer, and returns it. That happens when there are no keys,
// or when the last key is the smallest integer of its type.
func (e *Edges[T]) OneAnswer() (answer int32, ok bool) {
	keys, base := e.counted()
	return base + int32(len(keys)), len(keys) == 0 || !number.IsFloat[T]() && keys[len(keys)-1] == number.Bottom[T]()
}
