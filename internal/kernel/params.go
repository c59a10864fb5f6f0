package kernel

import (
	"github.com/fbs/fbs/internal/number"
)

// Params holds the scalars of a table, which C reads in place. A kernel takes the parts that it needs.
type Params[T number.Any] struct {
	Ends     Ends[T]
	Linear   Linear[T]
	Uniform  Uniform[T]
	Binade   Binade[T]
	Quick    Quick[T]
	Segments Segments
	Shape    Shape
}

// Ends turns a count of the keys <= z into the answer for z.
type Ends[T number.Any] struct {
	Low, High    T     // the count decides where Low <= z <= High
	First, Last  T     // the range of the keys, to which a map clamps z
	Base         int32 // the answer there is Base + count
	Below, Above int32 // the answers elsewhere; NaN is Above
	Count        int32 // the number of keys, without padding
	IsUnsigned   bool  // T is an unsigned integer, where a unit compares signed ones
}

// Linear is the map to equal cells.
type Linear[T number.Any] struct{ Scale, Origin T }

// Uniform holds what package uniform adds to the linear map, and explains.
type Uniform[T number.Any] struct {
	Floor, Ceiling T      // half a step beyond the keys: the clamp of the first pass
	Bias           T      // z*Scale + Bias has the count in its mantissa, as a fixed-point number
	Start, Step    T      // of the keys, if they can be computed
	FractionBits   uint32 // of that number
	Doubt          uint32 // a fraction up to this is too near a key; 0 if there is no first pass
	Offset         int32  // from its whole part to the answer
	Source         Source
}

// A Source is where Uniform's kernel gets a key from.
type Source uint32

// The sources.
const (
	Stored         Source = iota // the array of keys
	Computed                     // Start + i*Step
	ComputedRaised               // the float after that
)

// Binade is the map from a float's bits. Package binade explains it.
type Binade[T number.Any] struct {
	Pivot, Floor              T
	SegmentShift, SegmentMask uint32
	WordShift                 uint32
	Folded, Deep              bool
	Whole                     bool // the cells cover the outer keys too, so Ends has nothing to override
}

// Quick is the map of package quick: the bits of z + Offset, clamped to [Low, High], shifted right.
type Quick[T number.Any] struct {
	Offset, Low, High T
	Shift             uint32
}

// Segments is how package fingerprint finds the segment of an ordinal, if there is more than one.
type Segments struct {
	From, To  int64 // the clamp on the ordinal
	Shift     uint32
	Geometric bool
}

// Shape holds the dimensions of a table.
type Shape struct {
	Depth      uint32 // steps of a binary search, or levels of wide nodes
	TopDepth   uint32 // levels of an Eytzinger tree, which is the top of any other
	Width      uint32 // keys compared for a cell, or the segments of Fingerprint
	StartBytes uint32 // of each start in Cells
	Large      bool   // the table far outgrows the second-level cache
}

// A Kind is what a job does with each answer i.
type Kind uint32

// The kinds. A slot is i+1, or the last slot for NaN.
const (
	Encode Kind = iota // store it in Out as a byte
	Count              // add 1 to its slot among Out's uint64s
	Weigh              // add the query's float64 in Data to its slot among Out's float64s
	Join               // make each int32 of Out, a slot among earlier axes, the slot among those and this one
	Lines              // evaluate Data's Line number i+1 into Out
	Cubics             // likewise with a Cubic
)

// A Line is the piece Y + Slope*(z-X) of a curve.
type Line struct {
	X, Y, Slope float64
	Derivative  float64 // Slope, before it was trimmed to keep the line within its knots
}

// A Cubic is the piece Y + Bt + Ct² + Dt³ of a curve, with t = (z-X)*Scale, clamped to [Low, High].
type Cubic struct{ X, Scale, Y, B, C, D, Low, High float64 }
