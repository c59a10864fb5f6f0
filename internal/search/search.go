// Package search is the ground that all families share: what a family is given, and what it returns.
//
// The rules are built into the edges, which makes them keys: see [Edges]. What is left for a family is one
// question, how many keys are <= z. It gets a [Request] and returns a [Plan], which says what its [Table]
// would take. Only the table of the chosen plan is built.
package search

import (
	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/kernel"
)

// A Request is what the families plan from.
type Request[T floats.Float] struct {
	Keys    Keys[T]
	Machine *cost.Machine
	Budget  int64 // bytes for tables

	// Inner leaves out the first and the last key, which are often zero, infinite or far from the rest.
	Inner Keys[T]

	// Edges has a key for every edge. Keys leave out the first if answers are clamped.
	Edges []T

	// Requested is set if the user named the algorithm, which must then try every way to fit.
	Requested bool

	// What is known about repeats among the inner keys, once a family has asked.
	distinct, longestRun int
	reduced              Keys[T]
	ranks                []int32
}

// NewRequest returns the request for these edges.
func NewRequest[T floats.Float](e *Edges[T], m *cost.Machine, budget int64) Request[T] {
	keys := e.Keys()
	return Request[T]{Keys: keys, Inner: keys.inner(), Edges: e.keys, Machine: m, Budget: budget}
}

// A Plan is an algorithm fitted to a request. Where Bytes is over the budget, the rest may be missing.
type Plan[T floats.Float] struct {
	Table     Table[T] // not yet built
	Bytes     int64    // that it will hold
	Work      cost.Work
	Ranks     []int32 // if not nil, the table's answer i stands for Ranks[i]
	Inlined   bool    // a single search takes no call
	KeepsKeys bool    // the table goes on reading the keys that it was planned for
}

// A Table is an algorithm's data for one set of keys.
type Table[T floats.Float] interface {
	// Build allocates and fills the table, and describes it to its kernel.
	Build(*kernel.Table[T])
	// Search returns the answer for z.
	Search(z T) int
	// Batch is Search for each of zs, into a dst of the same length. It must keep neither, which may be on a stack.
	Batch(dst []int32, zs []T)
	// String returns the end of Info.Reason.
	String() string
}
