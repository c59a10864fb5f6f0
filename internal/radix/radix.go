// Package radix answers single searches on integers of any spread. Its search is inlined into the caller.
//
// The root cuts the range of the keys into equal cells. A cell holds a start: the number of keys in earlier cells.
// The search steps through the keys from there, and mostly the first step ends it. Evenly spread keys, such as
// hashes, need nothing but the root.
//
// Real keys crowd at several scales, and leave most of their range empty. So a crowded cell holds a node instead of
// a start. A node is a table of the same kind, over just the range of that cell's keys, and its cells can be crowded
// in turn. The idea is that of A. Crotty, "Hist-Tree: Those Who Ignore It Are Doomed to Learn".
//
// A cell can also hold the answer itself, and the search then reads no key. That is so for the empty cells of a root that
// is mostly empty, and for the cells of a node that has one for each value.
//
// Some keys, such as sizes and durations, crowd toward one end of their range at every scale. Equal cells would take
// many levels to part them, so their node has cells that grow geometrically from that end.
//
// # An example
//
// Take the keys 0, 300, 1000, 1001 ... 1019 and 4000, and a root of four cells, each 1,000 wide.
// A real table would have more cells.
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
	"github.com/fbs/fbs/internal/search"
)

// A cell is a uint32, and its range says what it holds. Below answered, it is a start.
const (
	answered = 1 << 31 // plus the count of every query in the cell, which is at most 2^30
	crowded  = 7 << 29 // plus the position of the cell's node
)

// An Inlined is a [Table] without its methods, for the front of an index. The zero Inlined covers no query.
type Inlined[T number.Integer] struct {
	first T      // the first key
	span  uint64 // from there to the last key
	scale uint64 // the root cell of z is the high word of (z - first) * scale

	root  []uint32
	nodes []node[T]
	cells []uint32 // the cells of all the nodes

	// keys run from the first edge to the last that counts, so that an answer is the count minus one.
	// Then come search.Lookahead more values, which are no smaller.
	keys []T

	below    int32 // the answer for a query below the first key
	uncached bool  // the keys outgrow the second-level cache, and a cell may hold many of them
	inMemory bool  // they outgrow it so far that reading a key mostly has to wait for memory
}

// Covers reports whether z lies from the first key up to, but not on, the last. Below the first, the difference wraps around.
func Covers[T number.Integer](t *Inlined[T], z T) bool { return uint64(z)-uint64(t.first) < t.span }

// rootCell returns the position in the root of a z that t covers.
func rootCell[T number.Integer](t *Inlined[T], z T) uint64 {
	cell, _ := bits.Mul64(uint64(z)-uint64(t.first), t.scale)
	return cell
}

// SearchCovered returns the answer for a z that t covers. The last key is above such a z, and so ends every loop.
// Inlining it gains 1.25×.
func SearchCovered[T number.Integer](t *Inlined[T], z T) int {
	return hot.InlinePart(func() int {
		cell := t.root[rootCell(t, z)]
		if cell >= answered {
			for cell >= crowded {
				cell = t.cells[cellOf(&t.nodes[cell-crowded], z)]
			}
			if cell >= answered {
				return int(cell-answered) - 1
			}
		}
		if t.uncached {
			if t.inMemory {
				// The largest cost is the wait for memory. With a branch on each key, the CPU guesses the answer and goes on
				// without waiting. That is twice as quick where the next query depends on this answer.
				switch i, four := int(cell), t.keys[cell:int(cell)+4:int(cell)+4]; {
				case z < four[1]:
					if z < four[0] {
						return i - 1
					}
					return i
				case z < four[2]:
					return i + 1
				case z < four[3]:
					return i + 2
				}
			}
			cell = uint32(strideAhead(t.keys, int(cell), z))
		}
		// The largest cost is a wrong guess. Steps of four keys seldom have one, which is up to twice as quick.
		for keys := t.keys; ; cell += 4 {
			if i, four := int(cell), keys[cell:int(cell)+4:int(cell)+4]; z < four[3] {
				sign := signBit[T]()
				return search.AddThoseBelow(i-1, uint64(four[0])^sign, uint64(four[1])^sign, uint64(four[2])^sign, (uint64(z)^sign)+1)
			}
		}
	})
}

// strideAhead moves a start forward until z has passed fewer than eight more keys. Mostly its first test ends it.
//
// In a long cell, the CPU runs ahead through the loop and so reads many cache lines at once. A node would have to read
// its own fields, then its cell and then the keys, one miss after another.
func strideAhead[T number.Integer](keys []T, start int, z T) int {
	if keys[start+3] <= z {
		for start += 4; start+7 < len(keys) && keys[start+7] <= z; {
			start += 8
		}
	}
	return start
}

// signBit returns the bit to flip so that values of T keep their order when they are widened to uint64.
func signBit[T number.Integer]() uint64 {
	if isUnsigned := T(0)-1 > 0; isUnsigned { // Calling number.IsUnsigned would cost a load: see package hot.
		return 0
	}
	return 1 << 63
}

// InUse reports whether t is not the zero Inlined.
func InUse[T number.Integer](t *Inlined[T]) bool { return t.keys != nil }

// AnswerOutside returns the answer for a z that t does not cover.
func AnswerOutside[T number.Integer](t *Inlined[T], z T) int32 {
	if z < t.first {
		return t.below
	}
	return int32(len(t.keys) - search.Lookahead - 1)
}

// A Table is made by Plan.
type Table[T number.Integer] Inlined[T]

func (t *Table[T]) inlined() *Inlined[T] { return (*Inlined[T])(t) }

// Search implements [search.Table].
func (t *Table[T]) Search(z T) int {
	if Covers(t.inlined(), z) {
		return SearchCovered(t.inlined(), z)
	}
	return int(AnswerOutside(t.inlined(), z))
}

// Build implements [search.Table]. Plan has left it nothing to do, and there is no kernel.
func (t *Table[T]) Build(*kernel.Table[T]) {}

func (t *Table[T]) String() string {
	if len(t.nodes) == 0 {
		return fmt.Sprintf("%d equal cells", len(t.root))
	}
	return fmt.Sprintf("%d cells, of which %d are crowded and lead to finer ones", len(t.root)+len(t.cells), len(t.nodes))
}
