package kernel

import "github.com/fbs/fbs/internal/number"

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

// Ends turns the count of a table's keys that are <= z into the answer for z:
//
//	z < Low            Below
//	Low <= z <= High   Base + count
//	z > High, or NaN   Above
//
// So a table can leave out the outer keys, and need not care what it counts for queries beyond them.
type Ends[T number.Any] struct {
	Low, High    T
	First, Last  T // the table's own first and last key, to which it clamps a query to find its cell
	Base         int32
	Below, Above int32
	Count        int32 // the number of the table's keys, without padding
	IsUnsigned   bool  // T is unsigned, so a kernel must flip the top bit before it compares
}

// Linear sends z to the cell (z - Origin) * Scale, or to z*Scale - Origin where it is fused.
type Linear[T number.Any] struct{ Scale, Origin T }

// Uniform holds what the kernel for equally spaced keys needs beside Linear. Package uniform explains it.
type Uniform[T number.Any] struct {
	Low, High    T      // the first pass clamps a query to these, half a step beyond the keys
	Bias         T      // z*Scale + Bias has the count in its mantissa, as a fixed-point number
	Start, Step  T      // key i is Start + i*Step, if Source says so
	FractionBits uint32 // how many bits of that fixed-point number are its fraction
	Doubt        uint32 // a fraction up to this is too near a key to trust; 0 if there is no first pass
	Offset       int32  // added to the whole part to give the answer
	Source       Source
}

// A Source is where Uniform's kernel gets a key from.
type Source uint32

// The sources.
const (
	Stored         Source = iota // the array of keys
	Computed                     // Start + i*Step
	ComputedRaised               // the float after that
)

// Binade sends a float's bits to a cell. Package binade explains it.
type Binade[T number.Any] struct {
	LowerHalf    T      // if Folded, the largest float whose ordinal is in the lower half
	MinMagnitude T      // if Folded, smaller magnitudes count as this one
	SegmentShift uint32 // the segment of an ordinal is ordinal>>SegmentShift & SegmentMask
	SegmentMask  uint32
	WordShift    uint32 // the answer is (word + ordinal) >> WordShift, plus Ends.Base if OuterKeys
	Folded       bool   // the keys reach zero or below, so ordinals are not simply the floats' bits
	TwoLevels    bool   // a segment's entry leads to a second entry, and only that to the cell
	OuterKeys    bool   // the cells cover the first and the last key too, so Ends has nothing to override
}

// Quick sends z to a cell as package quick does: it clamps z + Offset to [Low, High], and shifts its bits right.
type Quick[T number.Any] struct {
	Offset, Low, High T
	Shift             uint32
}

// Segments is how package fingerprint finds the segment of an ordinal, if there is more than one.
type Segments struct {
	From, To  int64  // the ordinal is clamped to these, and its distance from From decides
	Shift     uint32 // the segment is that distance shifted right
	Geometric bool   // the distance is first replaced by the bits of a float, which grow as its logarithm does
}

// Shape holds the dimensions of a table.
type Shape struct {
	Width        uint32 // the keys of a window, or the most that the first step of a binary search leaves
	SegmentCount uint32 // Fingerprint's segments
	Steps        uint8  // of a binary search
	TopDepth     uint8  // the levels of a tree's binary top
	WideDepth    uint8  // the levels of wide nodes below that
	StartBytes   uint8  // the size of each start in Cells
	HasLeaves    bool   // the sorted keys are the last level of the tree
	ByCells      bool   // Register has the form with cells, and not that of a tree
	Large        bool   // the table far outgrows the second-level cache, so prefetching pays
}

// A Tally counts what the search of ordered queries has done. Only tests read it.
type Tally struct {
	Swept  int64 // the queries that it answered without the table
	Misses int64 // how often it stopped short, or found that it should not start
}

// Order holds the terms of the search of ordered queries, which package ordered explains.
// The answer for z is Base plus the number of sorted keys that are <= z.
type Order struct {
	Count, Base int32 // Count is the number of those keys.
	GroupCycles int32 // what the table takes for a group of 16 queries, which is at least 16
	Tally       Tally
}

// A Kind is what a job does with each answer i.
type Kind uint32

// The kinds. The slot of a query is i+1, or the last slot for NaN.
const (
	Search Kind = iota // store i in Out, as an int32. Out may overlap the queries where mem.CheckOverlap allows it.
	Encode             // store i in Out, as a byte
	Count              // add 1 to the query's slot among Out's uint64s
	Weigh              // add the query's weight, a float64 in Data, to its slot among Out's float64s
	Join               // multiply the query's int32 in Out by Slots, and add its slot: this adds an axis to a grid's position
	Lines              // evaluate Line number i+1 of Data at the query, into Out
	Cubics             // likewise with a Cubic
)

// A Line is the piece Y + Slope*(z-X) of a curve.
type Line struct {
	X, Y, Slope float64
	Derivative  float64 // Slope, before it was trimmed to keep the line within its knots
}

// A Cubic is the piece Y + Bt + Ct² + Dt³ of a curve, with t = (z-X)*Scale. Its value is clamped to [Low, High].
type Cubic struct{ X, Scale, Y, B, C, D, Low, High float64 }
