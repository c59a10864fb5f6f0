package binade

import (
	"fmt"

	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
)

// An entry is shift<<offsetBits | offset: it sends ordinal u to (u>>shift + offset) mod 2^offsetBits.
const (
	entryBytes = 4
	offsetBits = 26 // what a shift of up to 63 leaves of 32 bits
	offsetMask = 1<<offsetBits - 1

	registerEntries = 32 // two of the widest registers, which a kernel may load whole
)

// A Map sends ordinals to cells. If it is deep, a segment's entry leads to a second entry, and that to the cell.
type Map[T floats.Float] struct {
	ordinals[T]
	cut
	first, length uint64   // the ordinals from the first key up to the last
	entries       []uint32 // that of segment s is at s & segmentMask; those of a deep cut follow
	segmentMask   uint32
	cells, ranges int32
	deep          bool
}

// Cells returns the number of cells.
func (m *Map[T]) Cells() int { return int(m.cells) }

func (m *Map[T]) String() string {
	return fmt.Sprintf("%d cells, cut from the floats' bits in %d ranges of their own resolution,", m.cells, m.ranges)
}

// Covers reports whether that ordinal lies among the keys.
func (m *Map[T]) Covers(u uint64) bool { return u-m.first < m.length }

// Cell returns the cell of an ordinal within the cut.
func (m *Map[T]) Cell(u uint64) int {
	return hot.InlinePart(func() int {
		entry := m.entries[uint32(u>>(m.segmentShift&63))&m.segmentMask]
		if m.deep {
			entry = m.entries[follow(entry, u)]
		}
		return follow(entry, u)
	})
}

// follow is generic only so that it is inlined: see package hot.
func follow[U ~uint64](entry uint32, u U) int {
	return int((uint32(u>>(entry>>offsetBits)) + entry) & offsetMask)
}

// Build makes the entries, and describes the map to the kernel.
func (m *Map[T]) Build(k *kernel.Table[T]) {
	slots := m.slots()
	m.entries, m.segmentMask, m.deep = mem.Exact[uint32](m.entryCount()), uint32(slots-1), m.deepShifts != nil
	deepStart, next := len(m.entries)-len(m.deepShifts), uint64(0)
	link := func(s span) uint32 { // sends the parts of s to next, next+1, ...
		entry := uint32(s.shift)<<offsetBits | uint32(next-s.from)&offsetMask
		next += s.parts()
		return entry
	}
	if m.deep {
		deep := m.entries[:deepStart]
		m.eachLeaf(func(leaf span) { deep = append(deep, link(leaf)) })
		next = uint64(deepStart)
	}
	for s := range m.shifts {
		m.entries[(uint32(m.low>>m.segmentShift)+uint32(s))&m.segmentMask] = link(m.segment(s))
	}
	for s := slots; s < deepStart; s++ { // registers index by more bits than the mask has
		m.entries[s] = m.entries[s-slots]
	}
	m.shifts, m.deepShifts = nil, nil
	k.Sections = m.entries
	k.Binade = kernel.Binade[T]{
		Pivot: number.Prev(number.FromBits[T](m.split)), Floor: number.FromBits[T](m.floor),
		SegmentShift: uint32(m.segmentShift), SegmentMask: m.segmentMask, Folded: m.middle != 0, Deep: m.deep,
	}
}
