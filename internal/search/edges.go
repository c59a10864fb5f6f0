package search

import (
	"math/big"
	"sort"

	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
)

// Rules say which interval an edge itself belongs to, what becomes of values beyond the ends,
// and whether there may be no edges.
type Rules struct{ RightClosed, ClosedEnds, Clamp, AllowEmpty bool }

// Raised returns the range of the n edges that belong to the interval on their left.
func (r Rules) Raised(n int) (from, to int) {
	switch {
	case r.RightClosed:
		return hot.Bit[int](r.ClosedEnds), n
	case r.ClosedEnds:
		return n - 1, n
	}
	return 0, 0
}

// Edges is an index's only copy of the edges, held as keys. The key of an edge is the smallest z that has
// passed it: the edge itself or, if it is raised, the next value. Nothing passes a raised Top. As a float it
// becomes NaN. As an integer it stays Top, and is left out of the Keys.
type Edges[T number.Any] struct {
	keys       []T
	unpassable int32 // how many of the last integer keys stand for a raised Top
	Rules      Rules

	// Both zeros have the same next float. Bit i says that raised edge firstZero+i was -0.
	firstZero     int32
	negativeZeros *big.Int
}

// Lookahead is how many paddings follow integer keys, in their spare capacity, so that a search can read past the last.
const Lookahead = 3

// NewEdges copies edges, which must be valid for the rules.
func NewEdges[T number.Any](edges []T, r Rules) Edges[T] {
	spare := Lookahead * hot.Bit[int](!number.IsFloat[T]())
	keys := mem.Clone(edges, spare)
	for range spare {
		keys = append(keys, number.Padding[T]())
	}
	e := Edges[T]{keys: keys[:len(edges)], Rules: r}
	e.firstZero = int32(reach(edges, 0))
	from, to := r.Raised(len(edges))
	for i := to - 1; i >= from; i-- { // downward, so that the bit set grows once
		switch x := edges[i]; {
		case !number.IsFloat[T]():
			e.keys[i] = number.Next(x)
			e.unpassable += hot.Bit[int32](e.keys[i] == x)
		case x == number.Top[T]():
			e.keys[i] = number.Padding[T]()
		default:
			if e.keys[i] = number.Next(x); number.Order(x) == 0 && number.Bits(x) != 0 {
				if e.negativeZeros == nil {
					e.negativeZeros = new(big.Int)
				}
				e.negativeZeros.SetBit(e.negativeZeros, i-int(e.firstZero), 1)
			}
		}
	}
	return e
}

// Len returns the number of edges.
func (e *Edges[T]) Len() int { return len(e.keys) }

// Keys returns the key of each edge, which without rules is the edge itself.
func (e *Edges[T]) Keys() []T { return e.keys }

// At recovers edge i, bit for bit.
func (e *Edges[T]) At(i int) T {
	x := e.keys[i]
	if from, to := e.Rules.Raised(len(e.keys)); i < from || i >= to {
		return x
	}
	if !number.IsFloat[T]() {
		return x - T(hot.Bit[int](i < len(e.keys)-int(e.unpassable)))
	}
	if number.IsNaN(x) {
		return number.Top[T]()
	}
	x = number.Prev(x)
	if number.Bits(x) == 0 && e.negativeZeros != nil && e.negativeZeros.Bit(i-int(e.firstZero)) == 1 {
		return -x
	}
	return x
}

// counted returns the keys that can change an answer, of which there may be none, and the answer below them.
func (e *Edges[T]) counted() (keys []T, base int32) {
	n := len(e.keys) - int(e.unpassable)
	if e.Rules.Clamp {
		return e.keys[1:max(min(n, len(e.keys)-1), 1)], 0
	}
	return e.keys[:n], -1
}

// OneAnswer reports whether every query has the same answer, and returns it. That happens when no key counts,
// or when the last key is the smallest integer of its type.
func (e *Edges[T]) OneAnswer() (answer int32, ok bool) {
	keys, base := e.counted()
	return base + int32(len(keys)), len(keys) == 0 || !number.IsFloat[T]() && keys[len(keys)-1] == number.Bottom[T]()
}

// Whole returns keys for which every answer is base + count, and NaN has passed them all.
func Whole[T number.Any](keys []T, base int32) Keys[T] {
	last := keys[len(keys)-1]
	ends := kernel.Ends[T]{
		Low: keys[0], High: number.Prev(last), Base: base, Below: base, Above: base + int32(len(keys)), IsUnsigned: number.IsUnsigned[T](),
	}
	switch {
	case last == number.Bottom[T](): // every query is Above
		ends.High = number.Padding[T]()
	case number.IsNaN(last): // only NaN is
		ends.High = number.Top[T]()
	}
	return Keys[T]{Ends: ends}.With(keys)
}

// reach returns how many of the keys are below x, by their bits.
func reach[T number.Any](keys []T, x T) int {
	order := number.Order(x)
	return sort.Search(len(keys), func(i int) bool { return number.Order(keys[i]) >= order })
}
