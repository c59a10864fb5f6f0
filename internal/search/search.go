// Package search has what all families of algorithms share: what a family is given, and what it returns.
//
// The rules, such as right-closed intervals, are built into the edges beforehand, which turns them into keys: see [Edges].
// That leaves a family one question: how many keys are <= z? It gets a [Request] and returns a [Plan], which says how
// large and how quick its [Table] would be. Only the table of the chosen plan is built, except that package radix has
// to build its table to learn its size.
package search

import (
	"errors"
	"math"

	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/number"
)

// A Request is what a family plans from.
type Request[T number.Any] struct {
	// Keys are all the keys that can change an answer.
	Keys Keys[T]
	// Inner is Keys without the first and the last, which are often zero, infinite or far from the rest.
	// Two compares can deal with those, and a table over the others is far smaller.
	Inner Keys[T]
	// FromFirstEdge is Keys.At, but it starts at the first edge even where a clamp leaves that out of Keys.
	// An answer is a count among these minus one, where a clamp counts the first edge as always passed.
	FromFirstEdge []T

	Machine *cost.Machine
	Budget  int64 // the most bytes that the table may take

	// ByName says that this algorithm was asked for, by the user or for a converted copy. It must then try every way to fit.
	ByName bool
	// ForSingles says that Auto is choosing a table for single searches in Go, and not one for batches in a kernel.
	ForSingles bool
	// A plan must cost less than PriceToBeat for Auto to choose it. That is +Inf while Auto has no plan.
	PriceToBeat float64

	Scratch Scratch
	repeats repeats[T]
}

// Scratch is the memory in which package binade plans. One index may take eight such plans, which share it.
type Scratch struct {
	Shifts, PartShifts []uint8
	Ends               []int32
}

// NewRequest returns the request for edges that have more than [Edges.OneAnswer].
func NewRequest[T number.Any](e *Edges[T], m *cost.Machine, budget int64) Request[T] {
	keys := newKeys(e.counted())
	return Request[T]{
		Keys: keys, Inner: keys.inner(), FromFirstEdge: e.keys[:keys.Above+1],
		Machine: m, Budget: budget, PriceToBeat: math.Inf(1),
	}
}

// Price returns the estimated cycles of one search with a plan, or +Inf if the plan has no table.
func (r *Request[T]) Price(p *Plan[T]) float64 {
	switch {
	case p.Table == nil:
		return math.Inf(1)
	case r.ForSingles:
		return p.Work.SinglePrice(p.Bytes, p.Inlined)
	}
	return p.Work.BatchPrice(p.Bytes)
}

// CanWin reports whether a search that takes at least this work could beat the best plan so far.
// A family asks before it reads the keys, and returns [ErrTooSlow] if it could not.
func (r *Request[T]) CanWin(least cost.Work) bool {
	if r.ForSingles {
		return least.SinglePrice(0, false) < r.PriceToBeat
	}
	return least.BatchCycles() < r.PriceToBeat
}

// CanWinInlined is CanWin for a single search that is inlined into its caller.
func (r *Request[T]) CanWinInlined(least cost.Work) bool {
	return least.SinglePrice(0, true) < r.PriceToBeat
}

// ErrTooSlow is how a family tells Auto that it cannot win. No user sees it.
var ErrTooSlow = errors.New("would be no quicker than another")

// A Plan is an algorithm fitted to a request. If Bytes is over the budget, the other fields may be missing.
type Plan[T number.Any] struct {
	Table Table[T]  // not yet built
	Bytes int64     // what the table will take
	Work  cost.Work // what one search will take

	// Inlined says that a single search takes no call.
	Inlined bool
	// Final says that once this table answers single searches, no other is worth the time to plan it.
	Final bool
	// KeepsKeys says that the built table still reads the keys that it was planned for, so they count toward its memory.
	KeepsKeys bool
}

// Block is the most queries that a batch in Go takes at a time. That is enough to overlap their loads, and few enough
// for them to stay cached and never to hold up the garbage collector.
const Block = 256

const _ = uint8(Block - 1) // Batches keep positions within a block in bytes.

// A Table is an algorithm's data for one set of keys. Its searches, in Go and in its kernel, return the index's
// true answers, so a caller has nothing left to apply.
type Table[T number.Any] interface {
	// Build allocates and fills the table, and describes it to its kernel.
	Build(*kernel.Table[T])
	// Search returns the answer for z.
	Search(z T) int
	// Batch is Search for up to Block queries, into a dst as long as zs. The two do not overlap, so Batch may
	// use dst for its own work. It must keep neither, since they may be on a stack.
	Batch(dst []int32, zs []T)
	// String describes the table for Info.Reason, in a phrase such as "40 equal cells with at most one edge each".
	String() string
}
