// Package search is the ground that all families share: what a family is given, and what it returns.
//
// The rules are built into the edges, which makes them keys: see [Edges]. What is left for a family is one
// question, how many keys are <= z. It gets a [Request] and returns a [Plan], which says what its [Table]
// would take. Only the table of the chosen plan is built.
package search

import (
	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/number"
)

// A Request is what the families plan from.
type Request[T number.Any] struct {
	Keys    Keys[T]
	Machine *cost.Machine
	Budget  int64 // bytes for tables

	// Inner leaves out the first and the last key, which are often zero, infinite or far from the rest.
	Inner Keys[T]

	// Edges has a key for each edge up to the last of Keys, which leave out the first if answers are clamped.
	Edges []T

	// Requested is set if the user named the algorithm, which must then try every way to fit.
	Requested bool

	// What is known about repeats among the inner keys, once a family has asked.
	distinct, longestRun int
	reduced              Keys[T]
	ranks                []int32
}

// NewRequest returns the request for these edges, which must have more than [Edges.OneAnswer].
func NewRequest[T number.Any](e *Edges[T], m *cost.Machine, budget int64) Request[T] {
	keys := Whole(e.counted())
	return Request[T]{Keys: keys, Inner: keys.inner(), Edges: e.keys[:keys.Above+1], Machine: m, Budget: budget}
}

// A Plan is an algorithm fitted to a request. Where Bytes is over the budget, the rest may be missing.
type Plan[T number.Any] struct {
	Table     Table[T] // not yet built
	Bytes     int64    // that it will hold
	Work      cost.Work
	Inlined   bool // a single search takes no call
	KeepsKeys bool // the table goes on reading the keys that it was planned for
}

// Block is the most queries that a batch in Go takes at a time: enough to overlap their loads where it goes a level
// at a time, and few enough to stay cached and never to hold up the collector.
const Block = 256

// A Table is an algorithm's data for one set of keys. Its searches, in Go and in its kernel, return the index's
// true answers: a caller has nothing left to apply.
type Table[T number.Any] interface {
	// Build allocates and fills the table, and describes it to its kernel.
	Build(*kernel.Table[T])
	// Search returns the answer for z.
	Search(z T) int
	// Batch is Search for up to Block queries, into a dst as long as zs. The two do not overlap, so it may
	// use dst for its own work. It must keep neither, since they may be on a stack.
	Batch(dst []int32, zs []T)
	// String returns the end of Info.Reason.
	String() string
}
