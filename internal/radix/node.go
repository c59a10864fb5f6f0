package radix

import (
	"math/bits"

	"github.com/fbs/fbs/internal/number"
)

// A node sends the queries of a crowded cell to cells of its own. A larger query never gets an earlier cell.
type node[T number.Integer] struct {
	low, high T // a query is clamped to these: the value before the node's first key, and its last key

	// pivot is 0 if the cells are equal. Otherwise they grow with their distance from it: see logScale.
	pivot int64

	offset uint32 // added last, with wraparound, so that low lands on the node's first cell
	shift  uint8  // a cell is 1<<shift wide, after any logScale
}

// cellOf returns the position of z's cell among those of all the nodes.
func cellOf[T number.Integer](n *node[T], z T) uint32 {
	// Subtracting with bits.Sub64 keeps the clamp free of branches, as in number.ClampedDistance.
	x, _ := bits.Sub64(uint64(min(max(z, n.low), n.high)), uint64(n.low), 0)
	if n.pivot != 0 {
		x = logScale(x, n.pivot)
	}
	return uint32(x>>(n.shift&63)) + n.offset
}

// logScale returns a number that grows with x, and grows fastest near the pivot.
//
// It takes the distance from the pivot as a float, whose bits grow as its logarithm does. If the pivot lies above the keys,
// the distance is negative, and flipping the bits makes them grow with x again. Only a quarter of x counts, so that the
// distance fits an int64.
//
// The function is generic only to be inlined. That keeps cellOf small enough to be inlined too, and gains 1.15×: see package hot.
func logScale[U ~uint64](x U, pivot int64) U {
	encoding := number.Signed(float64(int64(x>>2) - pivot))
	return U(encoding ^ encoding>>63)
}

// A spacing says how wide the cells of a node are.
type spacing uint8

const (
	equal           spacing = iota
	growingUpward           // for keys that crowd toward the bottom of their range
	growingDownward         // for keys that crowd toward the top
)

// newNode returns a node of at most that many cells for the keys, whose first cell is at position 0.
// It also returns how many cells it has.
func newNode[T number.Integer](keys []T, s spacing, most int) (n node[T], cells int) {
	n = node[T]{low: number.Prev(keys[0]), high: keys[len(keys)-1]}
	span := uint64(n.high) - uint64(n.low)
	from, to := uint64(0), span
	if s != equal {
		// Cells are narrowest at the pivot, so it lies just beyond the crowded end of the keys. Its distance from that end is the
		// span of the few keys there. If it were any nearer, the first cells would be far narrower than the gaps between those keys.
		few := min(cachedCellKeys, len(keys)-1)
		if n.pivot = -int64((uint64(keys[few])-uint64(n.low))>>2) - 1; s == growingDownward {
			n.pivot = int64(span>>2) + int64((uint64(n.high)-uint64(keys[len(keys)-1-few]))>>2) + 1
		}
		from, to = logScale(from, n.pivot), logScale(to, n.pivot)
	}
	n.shift = uint8(bits.Len64((to - from) / uint64(most-1)))
	n.offset = -uint32(from >> n.shift)
	return n, int(to>>n.shift-from>>n.shift) + 1
}

// cellPerValue reports whether each value has a cell of its own.
func cellPerValue[T number.Integer](n *node[T]) bool { return n.pivot == 0 && n.shift == 0 }

// crowdedShare estimates, from a sample, the share of the keys that n leaves in cells with more than cellKeys.
func crowdedShare[T number.Integer](n *node[T], keys []T, cellKeys int) float64 {
	const mostSamples = 32 // which tell the share to within a tenth
	samples, inCrowds := min(len(keys)/(2*cellKeys), mostSamples), 0
	if samples < 2 || cellPerValue(n) {
		return 0
	}
	stride := (len(keys) - cellKeys) / samples
	for s := range samples {
		i := s*stride + stride/2
		inCrowds += number.Bit[int](cellOf(n, keys[i]) == cellOf(n, keys[i+cellKeys]))
	}
	return float64(inCrowds) / float64(samples)
}
