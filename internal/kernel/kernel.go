// Package kernel is what Go and the C kernels agree on: how a kernel is named, and what it is given.
//
// The structs and constants that both languages use are declared once, in params.go. A test writes csrc/params.h from them.
package kernel

import "github.com/fbs/fbs/internal/number"

// ID names a kernel. The width of a vector is enough to tell the instruction sets of one architecture apart.
type ID struct {
	Algorithm             string
	VectorBytes, KeyBytes int
	Integer               bool
}

// Handle locates a kernel in C's static memory.
type Handle struct {
	Unit uintptr // the address of the fbs_unit for its instruction set and type of key
	Row  int     // its position in that unit's list of kernels
}

// Exists reports whether h locates a kernel. The zero Handle does not.
func (h Handle) Exists() bool { return h.Unit != 0 }

// A Kernel is a batch search in C, with the means to call it.
type Kernel[T number.Any] struct {
	Handle
	Caller Caller[T]
}

// A Caller calls into C, and keeps none of its arguments. It is an interface so that only fbs_cgo.go imports the C code.
type Caller[T number.Any] interface {
	// Search answers zs into dst. The two may overlap where mem.CheckOverlap allows it.
	Search(t *Table[T], dst []int32, zs []T)
	// Run does a job, and returns how many of zs it got through.
	Run(t *Table[T], job Job, zs []T) int
}

// Table is all that a kernel reads. It is filled in once, when the index is built.
type Table[T number.Any] struct {
	Kernel Kernel[T]
	Params[T]

	// A table leaves out the parts that its algorithm does not have.
	Keys     []T      // in ascending order
	Cells    []byte   // what a query's position leads to: an item for each cell, or the nodes of a tree
	Sections []uint32 // what leads to each part of Cells: an item for each segment, or where each level of wide nodes starts
	Ranks    []int32  // if Keys has only the distinct keys, the true answer for each answer among those

	// Sorted is set only in a table that serves one call, whose kernel then notices queries that are in order.
	Sorted *Sorted[T]
}

// Sorted is what the search of ordered queries reads.
type Sorted[T number.Any] struct {
	At []T
	Order
}

// A Job is what a kernel is to do with the answers of a batch. Its Kind says what Out and Data hold.
type Job struct {
	Kind      Kind
	Out, Data []byte
	NaNAnswer int // what the index answers for NaN
	Slots     int // for Join, the number of slots on this axis
}
