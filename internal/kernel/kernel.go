// Package kernel describes a search table to the C kernels.
package kernel

import "github.com/fbs/fbs/internal/floats"

// ID names a kernel.
type ID struct {
	Algorithm               string
	VectorBytes, FloatBytes int
}

// Handle locates a kernel in C's static memory. The zero Handle is no kernel.
type Handle struct {
	Unit uintptr
	Row  int
}

// Frame turns a count of keys <= z into the answer for z.
type Frame[T floats.Float] struct {
	Low, High    T   // the count decides where Low <= z <= High
	Base         int // the answer there is Base + count
	Below, Above int // the answers elsewhere; NaN is Above
	First, Last  T   // the range of the keys, to which cell maps clamp z
	Count        int // the number of keys, without padding
}

// Table is all that a kernel reads. Each algorithm sets the fields that it uses.
type Table[T floats.Float] struct {
	Kernel Handle
	Frame[T]

	Keys  []T      // sorted, or in the algorithm's layout
	Cells []byte   // an item for each cell of a cell map
	Guide []uint32 // the segments of a binade map, or where each level of a tree starts in Keys
	Ranks []int32  // if not nil, the kernel's answer i stands for Ranks[i]
	Large bool     // the tables far outgrow the second-level cache

	Depth    int // steps of a binary search, or levels of wide nodes
	TopDepth int // levels of an Eytzinger tree, which is the top of any other
	Width    int // keys compared for a cell
	CellSize int // bytes of an item in Cells, where that varies

	Scale, Origin T // the linear map

	Folded, Deep              bool // the binade map
	Pivot, Floor              T
	SegmentShift, SegmentMask int
	WordShift                 int
}
