package binade

import (
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// Each segment has an entry, which is shift<<offsetBits | offset. It sends ordinal u to (u>>shift + offset) mod 2^offsetBits.
const (
	entryBytes = 4
	offsetBits = 26 // what a shift of up to 63 leaves of 32 bits
	offsetMask = 1<<offsetBits - 1

	registerEntries = 32 // These fill two of the widest registers, which a kernel may load whole.
)

// A Map sends ordinals to cells. If it has two levels, a segment's entry leads to the entry of a part, and that to the cell.
type Map[T number.Float] struct {
	ordinals[T]
	cut
	first       uint64   // the ordinal of the first key
	length      uint64   // from there to the last key
	entries     []uint32 // segment s has entries[s&segmentMask], and the entries of any parts follow
	segmentMask uint32
	cells       int32
	twoLevels   bool
}

// Cells returns the number of cells.
func (m *Map[T]) Cells() int { return int(m.cells) }

// Covers reports whether that ordinal lies from the first key up to, but not on, the last.
func (m *Map[T]) Covers(u uint64) bool { return u-m.first < m.length }

// Cell returns the cell of an ordinal within the cut.
func (m *Map[T]) Cell(u uint64) int {
	entry := m.entries[uint32(u>>(m.segmentShift&63))&m.segmentMask]
	if m.twoLevels {
		entry = m.entries[follow(entry, u)]
	}
	return follow(entry, u)
}

// follow returns where an entry sends the ordinal u.
func follow(entry uint32, u uint64) int {
	return int((uint32(u>>(entry>>offsetBits)) + entry) & offsetMask)
}

// Build makes the entries, and describes the map to the kernel.
func (m *Map[T]) Build(k *kernel.Table[T]) {
	slots := m.slots()
	m.entries, m.segmentMask, m.twoLevels = mem.Exact[uint32](m.entryCount()), uint32(slots-1), m.partShifts != nil
	firstPart, firstSegment, next := len(m.entries)-len(m.partShifts), m.low>>m.segmentShift, uint64(0)
	if m.twoLevels {
		shifts, entries := m.partShifts, m.entries[firstPart:]
		for s := range m.shifts {
			segment := m.segment(s)
			next = m.link(segment.from, segment.shift, shifts[:segment.parts()], entries, next)
			shifts, entries = shifts[segment.parts():], entries[segment.parts():]
		}
		next = uint64(firstPart)
	}
	// The segments start at the slot that the mask gives the first of them, and wrap around.
	slot := int(uint32(firstSegment) & m.segmentMask)
	unwrapped := min(len(m.shifts), slots-slot)
	next = m.link(firstSegment, m.segmentShift, m.shifts[:unwrapped], m.entries[slot:], next)
	if unwrapped < len(m.shifts) {
		m.link(firstSegment+uint64(unwrapped), m.segmentShift, m.shifts[unwrapped:], m.entries, next)
	}
	for s := slots; s < firstPart; s++ { // A permute looks at more bits than the mask keeps, so the entries repeat.
		m.entries[s] = m.entries[s-slots]
	}
	m.shifts, m.partShifts = nil, nil
	k.Sections = m.entries
	k.Binade = kernel.Binade[T]{
		LowerHalf: number.Prev(number.FromBits[T](m.split)), MinMagnitude: number.FromBits[T](m.minMagnitude),
		SegmentShift: uint32(m.segmentShift), SegmentMask: m.segmentMask, Folded: m.middle != 0, TwoLevels: m.twoLevels,
	}
}

// ordinals number the floats around a set of keys with unsigned integers, such that
// key <= z exactly when ordinal(key) <= ordinal(z).
//
// These are not the ordinals of number.Order, since a kernel needs fewer steps for them. If the float below the first key
// is positive, the ordinal of a float is simply its bits. Otherwise the ordinals are folded: positive floats
// count up from the middle of the integers, and negative floats count down from there. Between zero and the nearest key
// lie hundreds of binades that would each take cells. So all magnitudes up to minMagnitude, which is below that key,
// share the ordinal next to the middle.
type ordinals[T number.Float] struct {
	middle       uint64 // the sign bit of a T, or 0 if there is no fold
	minMagnitude uint64 // as the bits of a float
	split        uint64 // the bits of the first float of the upper half, which is zero or the float after it
}

// needsFold reports whether the float below that first key is zero or negative.
func needsFold[T number.Float](first T) bool { return number.Order(first) <= 1 }

func newOrdinals[T number.Float](keys search.Keys[T]) ordinals[T] {
	if !needsFold(keys.First) {
		return ordinals[T]{}
	}
	o := ordinals[T]{middle: number.SignBit[T]()}
	// The tiny magnitudes of each half share one ordinal, so no key may lie among them. The exception is a key at the very start
	// of the upper half, since the split itself separates the queries below it from the others. If zero is a key, the upper
	// half therefore starts at zero. Otherwise it starts at the next float, which is the key of a right-closed edge at zero.
	negatives := keys.CountBelow(0)
	o.split = number.Bit[uint64](keys.CountAtMost(0) == negatives)
	nearest := number.Order(number.Top[T]()) // the smallest magnitude of any other key
	if negatives > 0 {
		nearest = -number.Order(keys.At[negatives-1])
	}
	if i := keys.CountAtMost(number.FromBits[T](o.split)); i < len(keys.At) {
		nearest = min(nearest, number.Order(keys.At[i]))
	}
	// Keeping only the exponent gives a power of two, so that binades stay aligned with segments.
	o.minMagnitude = uint64(nearest-1) & number.Bits(number.Top[T]())
	return o
}

// Ordinal returns the ordinal of the float with those bits. That of a NaN lies beyond the keys, as does that of
// a negative float if there is no fold. No branch depends on the float.
func (o *ordinals[T]) Ordinal(bits uint64) uint64 {
	sign := o.middle
	if sign == 0 {
		return bits
	}
	magnitude := bits&^sign - o.minMagnitude
	magnitude &^= uint64(int64(magnitude) >> 63) // A negative difference becomes 0.
	// One unsigned compare finds the floats below the split: the negative ones, and for a split of 1 also both zeros.
	lower := number.Bit[uint64](bits-o.split > sign-2*o.split)
	return (sign + magnitude) ^ ((2*sign - 1) & -lower) // Flipping every bit counts down from the middle.
}

func (o *ordinals[T]) of(z T) uint64 { return o.Ordinal(number.Bits(z)) }
