package binade

import (
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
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
