// Package kernel is what Go and the C kernels agree on: how a kernel is named, and what it is given.
//
// The structs and constants of params.go are declared only there. A test writes csrc/params.h from them.
package kernel

import "github.com/fbs/fbs/internal/floats"

// ID names a kernel. An architecture has one instruction set for each width of vector.
type ID struct {
	Algorithm               string
	VectorBytes, FloatBytes int
}

// Handle locates a kernel in C's static memory. The zero Handle is no kernel.
type Handle struct {
	Unit uintptr
	Row  int
}

// Table is all that a kernel reads. It is filled in once, when the index is built.
type Table[T floats.Float] struct {
	Kernel Handle
	Params[T]

	Keys     []T      // sorted, or in the algorithm's layout
	Cells    []byte   // an item for each cell of a map
	Sections []uint32 // the segments of a binade map, or where each level of a tree starts in Keys
	Ranks    []int32  // if not nil, the kernel's answer i stands for Ranks[i]
}

// A Job is a batch whose answers a kernel uses up on the spot. Its Kind says what the slices hold.
type Job struct {
	Kind      Kind
	Out, Data []byte
	NaNAnswer int // what the index answers for NaN
}
