// Package search has what all families of algorithms share: what a family is given, and what it returns.
//
// The rules, such as right-closed intervals, are built into the edges beforehand, which turns them into keys: see [Edges].
// That leaves a family one question: how many keys are <= z? It gets a [Request], and returns either a [Plan], which
// says how large and how quick its [Table] would be, or an error that says why it cannot. It knows nothing of other
// families, and leaves it to its caller whether it should be used. Only the table of the chosen plan is built, except that package radix has
// to build its table to learn its size.
package search

import (
	"fmt"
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
	// FromFirstEdge is Keys.At, with the first edge put back if a clamp has dropped it. Tables that return a count minus one,
	// and have no Ends to add to that, count these. They must treat such a first edge as passed by every query.
	FromFirstEdge []T

	Terms
	Scratch Scratch
	repeats repeats[T]
}

// Terms are the part of a request that does not depend on the keys.
type Terms struct {
	Machine *cost.Machine
	Budget  int64 // the most bytes that the table may take

	// MostCycles is the most that a search may take and still be of use. It spares a family the search for a better fit
	// that could not get below this. The plan that it returns may still take more.
	MostCycles float64
	// MustInline makes a family that has both kinds of table return only one whose search is inlined into the caller.
	MustInline bool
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
		Terms: Terms{Machine: m, Budget: budget, MostCycles: math.Inf(1)},
	}
}

// A Plan is an algorithm fitted to a request, within its budget.
type Plan struct {
	Table fmt.Stringer // a [Table] for the type of the keys, not yet built; the planner need not know that type
	Bytes int64        // what the table will take
	Work  cost.Work    // what one search will take

	// Unsettled is the share of the queries that the table leaves to a binary search.
	Unsettled float64
	// Inlined says that a single search takes no call.
	Inlined bool
	// KeepsKeys says that the built table still reads the keys that it was planned for, so they count toward its memory.
	KeepsKeys bool
}

// Price returns what ranks the plan for that use.
func (p *Plan) Price(use cost.Use) float64 { return p.Work.Price(use, p.Bytes, p.Inlined) }

// Within returns p if it fits the budget, and otherwise refuses.
func (p Plan) Within(budget int64) (Plan, error) {
	if p.Bytes > budget {
		return Plan{}, TooLarge(p.Bytes)
	}
	return p, nil
}

// TooLarge is the error of a family whose table would take that many bytes, which is more than the budget.
// Like every error of a family, it completes a sentence that starts with the algorithm's name.
type TooLarge int64

func (bytes TooLarge) Error() string {
	return fmt.Sprintf("would need a table of %d bytes", int64(bytes))
}

// BytesNeeded returns the bytes of a TooLarge, and 0 for any other error or none.
func BytesNeeded(err error) int64 {
	bytes, _ := err.(TooLarge) //nolint:errorlint // Families do not wrap it, and errors.As would allocate.
	return int64(bytes)
}

// PlusBytes returns a family's result with more bytes added to its plan, or to what it would have needed.
func PlusBytes(p Plan, err error, more int64) (Plan, error) {
	switch needed := BytesNeeded(err); {
	case needed > 0:
		err = TooLarge(needed + more)
	case err == nil:
		p.Bytes += more
	}
	return p, err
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

// InBlocks has a table answer any number of queries, into a dst that is as long and does not overlap them.
func InBlocks[T number.Any](t Table[T], dst []int32, zs []T) {
	for from := 0; from < len(zs); {
		to := from + min(Block, len(zs)-from)
		t.Batch(dst[from:to], zs[from:to])
		from = to
	}
}
