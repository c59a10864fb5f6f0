package fingerprint

import (
	"math/bits"
	"unsafe"

	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/kernel"
)

// An ordinal is number.Order of a key or a query, in a kernel's lane.
type ordinal interface{ int32 | int64 }

// positions is the map. It cuts the ordinals into segments, and gives each segment as many cells as its keys need.
// They span only those keys, so a cluster is resolved however small a part of its segment it is.
type positions[S ordinal] struct {
	kernel.Segments
	segments []segment[S]
	cells    int

	// The usual ordinals lie among the keys, and need no clamp to find their segment: from <= u < from + span.
	from int64
	span uint64
	only segment[S] // if there is one
}

// A segment is linear: with x = (clamp(u, low, high) - low) >> shift, the position of u is first<<32 + x*scale.
// The shift makes x fit 32 bits. It lies in the upper half of first, so it is 0 for 32-bit ordinals.
// A segment without keys sends every ordinal to the start of the next cell.
type segment[S ordinal] struct{ low, high, scale, first S }

// segmentAt returns the number of u's segment.
func (m *positions[S]) segmentAt(u S) uint64 {
	return hot.InlinePart(func() uint64 {
		if len(m.segments) == 1 {
			return 0
		}
		return segmentOf[S](&m.Segments, hot.Offset(int64(u), m.From, m.To))
	})
}

// of returns the position of u.
func (m *positions[S]) of(u S) uint64 {
	return hot.Inline(func() uint64 {
		s := &m.segments[m.segmentAt(u)]
		return s.position(hot.Offset(int64(u), int64(s.low), int64(s.high)))
	})
}

// prepare fills in what spares a usual ordinal some work, given those of the first and the last key.
func (m *positions[S]) prepare(first, last S) {
	if m.from, m.span = m.From, uint64(m.To-m.From); len(m.segments) == 1 {
		m.from, m.span, m.only = int64(first), uint64(last)-uint64(first), m.segments[0]
	}
}

// position takes the distance from low.
func (s *segment[S]) position(x uint64) uint64 {
	return uint64(s.first)<<32 + x>>(uint64(s.first)>>32&63)*uint64(uint32(s.scale))
}

// segmentOf takes the distance from m.From. Segments are equal or, by the bits of a float, grow geometrically.
// The bits that a mantissa lacks are dropped first, so nothing rounds.
func segmentOf[S ordinal](m *kernel.Segments, x uint64) uint64 {
	return hot.InlineLeaf(func() uint64 {
		switch {
		case !m.Geometric:
		case unsafe.Sizeof(S(0)) == 4:
			x = uint64(floats.Signed(float32(int32(x>>9)+1))-floats.Signed(float32(1))) >> 32
		default:
			x = uint64(floats.Signed(float64(int64(x>>12)+1)) - floats.Signed(1.0))
		}
		return x >> (m.Shift & 63)
	})
}

// keyPrint returns the fingerprint of a key at that position. It is even if no other value can share it.
func (s *segment[S]) keyPrint(position uint64) uint16 {
	return uint16(queryPrint(position) - hot.Bit[uint64](s.exact()))
}

// exact reports whether neighbouring ordinals are at least two fingerprints apart.
func (s *segment[S]) exact() bool {
	return uint64(s.first)>>32 == 0 && uint32(s.scale) >= 2<<(32-printBits)
}

// newSegment returns a segment of about that many cells, from cell first on, for the keys from low to high.
// It also returns how many cells it takes.
func newSegment[S ordinal](low, high S, cells, first int) (segment[S], int) {
	// Queries beyond the keys are clamped to a few fingerprints away from them, where they do not tie.
	least := int64(-1) << (8*unsafe.Sizeof(low) - 1)
	margin := (uint64(high)-uint64(low))/uint64(min(cells, 1<<17))>>(printBits-3) + 1
	low -= S(min(margin, uint64(low)-uint64(least)))
	high += S(min(margin, uint64(^least)-uint64(high)))

	span := uint64(high) - uint64(low)
	shift := max(bits.Len64(span)-32, 0)
	scale := min(uint64(cells)<<32/(span>>shift+1), 1<<32-1)
	return segment[S]{low, high, S(scale), S(uint64(shift)<<32 | uint64(first))}, int(span>>shift*scale>>32) + 1
}
