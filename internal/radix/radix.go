// Package radix answers single searches on integers of any spread. Its search is inlined into the caller.
//
// The root cuts the range of the keys into equal cells. A cell holds a start: the number of keys in earlier cells.
// The search steps through the keys from there, and mostly the first step ends it. That is all that hashes need.
//
// Real keys crowd at several scales, and leave most of their range empty. So a crowded cell holds a node instead of
// a start. A node is a table of the same kind, over just the range of that cell's keys, and its cells can be crowded
// in turn. The idea is that of A. Crotty, "Hist-Tree: Those Who Ignore It Are Doomed to Learn".
//
// Some keys, such as sizes and durations, crowd toward one end of their range at every scale. Equal cells would take
// many levels to part them, so their node has cells that grow geometrically from that end.
//
// # An example
//
// Take the keys 0, 300, 1000, 1001 ... 1019 and 4000, and a root of four cells, each 1,000 wide:
//
//	root cell   0 to 999   1000 to 1999   2000 to 2999   3000 to 3999
//	holds       start 0    a node         start 22       start 22
//
// The node clamps a query to the range from 999 to 1019, and cuts that into six cells of four values:
//
//	node cell   999 to 1002   1003 to 1006   1007 to 1010   1011 to 1014   1015 to 1018   1019
//	holds       start 2       start 5        start 9        start 13       start 17       start 21
//
// The query 1008 finds the node in the root, and the start 9 in the node. Of the keys from there on, 1007 and 1008
// are not above it. So its count is 11, and its answer 10.
package radix

import (
	"fmt"
	"math/bits"

	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/number"
)

// crowded marks a cell that holds the position of a node, in its other bits.
const crowded = 1 << 31

// A Table is made by Plan. The zero Table covers no query.
type Table[T number.Any] struct {
	first T      // the first key
	span  uint64 // from there to the last key
	scale uint64 // the root cell of z is the high word of (z - first) * scale

	root  []uint32
	nodes []node[T]
	cells []uint32 // those of all the nodes

	// keys has a key for every edge, so that an answer is the count minus one. It ends in search.Lookahead paddings.
	keys []T
	// uncachedKeys is keys if they outgrow the caches, and otherwise empty. The search's bounds check so also picks its loop.
	uncachedKeys []T

	below, above int32 // the answers for queries that the root does not cover
}

// Covers reports whether z lies from the first key up to, but not on, the last. Below the first, the difference wraps around.
func (t *Table[T]) Covers(z T) bool { return uint64(z)-uint64(t.first) < t.span }

// rootCell returns the position in the root of a z that t covers.
func (t *Table[T]) rootCell(z T) uint64 {
	cell, _ := bits.Mul64(uint64(z)-uint64(t.first), t.scale)
	return cell
}

// SearchCovered returns the answer for a z that t covers. The last key is above such a z, and so ends every loop.
func (t *Table[T]) SearchCovered(z T) int {
	return hot.InlinePart(func() int {
		start := t.root[t.rootCell(z)]
		if start >= crowded { // The extra test keeps the loop's register spills off the path of other queries.
			for ok := true; ok; ok = start >= crowded {
				start = t.cells[t.nodes[start-crowded].cellOf(z)]
			}
		}
		// Beyond the caches, the largest cost is the wait for memory. This loop takes the fewest instructions, so the most
		// searches are in flight. Its branch helps too: the CPU guesses the answer, and goes on without waiting for the key.
		for keys, i := t.uncachedKeys, uint(start); i < uint(len(keys)); i++ {
			if z < keys[i] {
				return int(i) - 1
			}
		}
		// Within the caches, it is a wrong guess. Steps of four keys seldom have one.
		for keys := t.keys; ; start += 4 {
			if i, four := int(start), keys[start:int(start)+4:int(start)+4]; z < four[3] {
				sign := signBit[T]()
				return countBelow(i-1, uint64(four[0])^sign, uint64(four[1])^sign, uint64(four[2])^sign, uint64(z)^sign+1)
			}
		}
	})
}

// signBit returns the bit to flip so that values of T, widened to uint64, keep their order.
func signBit[T number.Any]() uint64 {
	if T(0)-1 < 0 {
		return 1 << 63
	}
	return 0
}

// countBelow returns count plus how many of a, b and c are below limit. Each takes a subtraction and an addition
// of its borrow, where a comparison in Go takes four instructions.
func countBelow[N ~int](count N, a, b, c, limit uint64) N {
	_, borrow := bits.Sub64(a, limit, 0)
	sum, _ := bits.Add64(uint64(count), 0, borrow)
	_, borrow = bits.Sub64(b, limit, 0)
	sum, _ = bits.Add64(sum, 0, borrow)
	_, borrow = bits.Sub64(c, limit, 0)
	sum, _ = bits.Add64(sum, 0, borrow)
	return N(sum)
}

// outside returns the answer for a z that t does not cover.
func (t *Table[T]) outside(z T) int32 {
	if z < t.first {
		return t.below
	}
	return t.above
}

// Search implements [search.Table].
func (t *Table[T]) Search(z T) int {
	if t.Covers(z) {
		return t.SearchCovered(z)
	}
	return int(t.outside(z))
}

// Build implements [search.Table]. Plan has left it nothing to do, and there is no kernel.
func (t *Table[T]) Build(*kernel.Table[T]) {}

func (t *Table[T]) String() string {
	return fmt.Sprintf("%d cells each name the first edge to compare, but for %d crowded ones that lead to finer cells", len(t.root)+len(t.cells), len(t.nodes))
}
