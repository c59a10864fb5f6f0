package fbs

import (
	"slices"

	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/kernel"
)

// ordinals number the floats around a set of keys with unsigned integers, such that
// key <= z exactly when ordinal(key) <= ordinal(z).
//
// Positive floats are in the order of their bits. Other keys need a fold: the two signs count away
// from the middle of the integers, and magnitudes up to floor, among which there is no key to tell
// apart, share the ordinal next to the middle. That saves cells for the hundreds of binades around zero.
type ordinals[T Float] struct {
	folded       bool
	pivot, floor T      // z <= pivot takes the lower half
	floorBits    uint64 // of floor
	sign         uint64 // the sign bit of a T, and the middle
}

func newOrdinals[T Float](keys []T) ordinals[T] {
	tiny := floats.Next(T(0))
	o := ordinals[T]{folded: keys[0] <= tiny, pivot: -tiny, sign: 1 << (8*floats.Size[T]() - 1)}
	if !o.folded {
		return o
	}
	// The fold itself tells one key from the floats below it: zero, or else zero's right-closed bound.
	split := T(0)
	negatives, hasZero := slices.BinarySearch(keys, 0)
	if !hasZero {
		o.pivot, split = 0, tiny
	}
	nearest := floats.Inf[T]()
	if negatives > 0 {
		nearest = -keys[negatives-1]
	}
	if i, _ := slices.BinarySearch(keys, floats.Next(split)); i < len(keys) {
		nearest = min(nearest, keys[i])
	}
	exponent := floats.Bits(floats.Inf[T]())
	o.floorBits = floats.Bits(floats.Prev(nearest)) & exponent // a power of two, so that binades stay aligned
	o.floor = floats.FromBits[T](o.floorBits)
	return o
}

func (o *ordinals[T]) ordinal(z T) uint64 {
	u := floats.Bits(z)
	if o.folded {
		u = u&^o.sign - o.floorBits
		u = (o.sign + u&^uint64(int64(u)>>63)) ^ (2*o.sign-1)&-uint64(b2i(z <= o.pivot))
	}
	return u
}

// A guide entry is shift<<offsetBits | offset: it sends ordinal u to (u>>shift + offset) mod 2^offsetBits.
const (
	offsetBits = 26
	offsetMask = 1<<offsetBits - 1

	minGuide = 32 // two registers of entries, which a kernel may load whole
)

// A binadeMap cuts the ordinals into equal segments, and each segment into cells of its own width.
// Nothing rounds. When a segment is as long as a mantissa, the segments are the binades.
type binadeMap[T Float] struct {
	ordinals[T]
	first        T // the float below the keys, which stands for all smaller queries
	segmentShift uint
	segmentMask  uint64
	guide        []uint32 // the entry of segment s is at s & segmentMask
	deep         bool     // a segment's entry leads to a second entry, and that to the cell
}

func (m *binadeMap[T]) cell(u uint64) uint32 {
	entry := m.guide[u>>(m.segmentShift&63)&m.segmentMask]
	if m.deep {
		entry = m.guide[follow(entry, u)]
	}
	return follow(entry, u)
}

func follow(entry uint32, u uint64) uint32 {
	return (uint32(u>>(entry>>offsetBits)) + entry) & offsetMask
}

// describe adds the map to a kernel's table.
func (m *binadeMap[T]) describe(t *kernel.Table[T]) {
	t.First, t.Folded, t.Pivot, t.Floor = m.first, m.folded, m.pivot, m.floor
	t.Guide, t.Deep, t.SegmentShift, t.SegmentMask = m.guide, m.deep, int(m.segmentShift), int(m.segmentMask)
}
