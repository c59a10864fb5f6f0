// Package search is the ground that all families share: what a family is given, and what it returns.
//
// The rules are built into the edges, which makes them keys: see [Edges]. What is left for a family is one
// question, how many keys are <= z. It gets a [Request] and returns a [Plan], which says what its [Table]
// would take. Only the table of the chosen plan is built.
package search

import (
	"errors"
	"math"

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

	// InGo says that plans are priced for single searches in Go, and not for batches in a kernel.
	InGo bool
	// ToBeat is the price of the best plan so far, or +Inf.
	ToBeat float64

	// What is known about repeats among the inner keys, once a family has asked.
	distinct, longestRun int
	reduced              Keys[T]
	ranks                []int32
}

// NewRequest returns the request for these edges, which must have more than [Edges.OneAnswer].
func NewRequest[T number.Any](e *Edges[T], m *cost.Machine, budget int64) Request[T] {
	keys := Whole(e.counted())
	return Request[T]{Keys: keys, Inner: keys.inner(), Edges: e.keys[:keys.Above+1], Machine: m, Budget: budget, ToBeat: math.Inf(1)}
}

// Price returns the estimated cycles of one search with a plan, or +Inf if it has no table.
func (r *Request[T]) Price(p *Plan[T]) float64 {
	switch {
	case p.Table == nil:
		return math.Inf(1)
	case r.InGo:
		return p.Work.GoPrice(p.Bytes, p.Inlined)
	}
	return p.Work.Price(p.Bytes)
}

// CanWin reports whether a search that takes at least this work could beat the best plan so far.
// A family asks before it reads the keys, and returns [ErrTooSlow] if the answer is no.
func (r *Request[T]) CanWin(least cost.Work) bool {
	if r.InGo {
		return least.GoPrice(0, false) < r.ToBeat
	}
	return least.Batch() < r.ToBeat
}

// ErrTooSlow is how a family tells Auto that it cannot win. No user sees it.
var ErrTooSlow = errors.New("would be no quicker than another")

// A Plan is an algorithm fitted to a request. Where Bytes is over the budget, the rest may be missing.
type Plan[T number.Any] struct {
	Table     Table[T] // not yet built
	Bytes     int64    // that it will hold
	Work      cost.Work
	Inlined   bool // a single search takes no call
	Final     bool // once single searches have this table, Auto need not look for another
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

// NotBuilt returns the panic of a zero or nil index.
func NotBuilt[T number.Any]() string {
	if isFloat := T(1)/2 != 0; isFloat {
		return "fbs: use of an Index that New did not build"
	}
	return "fbs: use of an IntIndex that NewInt did not build"
}
