// Package index is a built index. It sends most long batches to a kernel, and all other searches to a table in Go.
//
// An index has three parts, which share one allocation:
//
//   - Its front, a [Floats] or an [Integers], has what a single search inlines. Only the front is generic in the user's type.
//   - Its [Core] has no type parameter. It takes numbers as their bits, and slices as a mem.Untyped.
//   - Behind an interface of the core, a [Typed] has the tables. It is compiled in package fbs, for each plain type of number.
package index

import (
	"unsafe"

	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// HeaderBytes bounds what an index takes beside its edges and its tables.
const HeaderBytes = 896

// A Core is an index of any type of number.
type Core struct {
	Tables
	front unsafe.Pointer // to a Floats or an Integers

	Key        number.Type // as the user gave it
	Len, Bytes int
	Rules      search.Rules

	ForBatches, ForSingles int8 // the fbs.Algorithm of each table
	ISA                    int8 // an fbs.ISA
	Requested              int8 // the fbs.Algorithm that the user asked for, which may be Auto
}

// Tables are the part of a core that knows its type of number. Each z, and each edge, is as number.Bits gives it.
type Tables interface {
	// Search returns the answer for z.
	Search(z uint64) int
	// Find returns the position of the last edge equal to z, or -1 and false.
	Find(z uint64) (i int, found bool)
	// Edge returns edge i.
	Edge(i int) uint64
	// These serve the jobs. They take and return float64, to which a float32 widens exactly. In a thread without subnormals,
	// a subnormal float32 becomes 0 on the way.
	WideSearch(z float64) int
	WideEdge(i int) float64
	WideNext(x float64) float64 // rounds x to the type of the keys, and returns its number.Next

	// Describe describes the table for long batches and any other for single searches, and reports whether a batch may be merged.
	Describe() (batch, single string, merges bool)

	batch(dst []int32, zs mem.Untyped)
	run(job *kernel.Job, zs mem.Untyped) (done int, ok bool)
}

// Batch is fbs's SearchBatch. It and Run lend their callers' slices, so the code behind them need not.
// Inlining it gains 1.15× on a batch of 8.
func Batch[T number.Any](c *Core, dst []int32, zs []T) (answers []int32) {
	hot.InlineVoid(func() {
		answers = mem.Resize(dst, len(zs))
		c.batch(mem.Lend(answers), mem.Lend(mem.Untype(zs)))
	})
	return answers
}

// Batch is the function [Batch] for queries without their type, and for a dst that has room for them.
func (c *Core) Batch(dst []int32, zs mem.Untyped) []int32 {
	c.batch(mem.Lend(dst[:zs.Len()]), mem.Lend(zs))
	return dst[:zs.Len()]
}

// Run does a job in the kernel, and returns how many of zs it got through. If there is no kernel, or zs is
// too short to repay the call, it does nothing and reports false.
func (c *Core) Run(job kernel.Job, zs mem.Untyped) (done int, ok bool) {
	return c.run(mem.Lend(&job), mem.Lend(zs))
}

// Typed implements [Tables] for keys of type T.
type Typed[T number.Any] struct {
	core   Core
	single search.Table[T] // answers single searches and short batches; it may point into the front
	long   search.Table[T] // the table for long batches, or nil if single serves those too
	kernel kernel.Table[T] // the table for long batches, as its kernel reads it

	edges       search.Edges[T]
	groupCycles int16 // what the ordered search has to beat for 16 queries, or 0 if the index ignores their order
	minBatch    int8  // shorter batches stay in Go
	slowBatches bool  // single is a rival of a slow table for long batches
}

// Search implements [Tables].
func (ix *Typed[T]) Search(z uint64) int { return ix.single.Search(number.FromBits[T](z)) }

// Find implements [Tables].
func (ix *Typed[T]) Find(bits uint64) (i int, found bool) {
	// The rules can hide the last edge from Search, so that one is tested here. A right-closed index counts an edge
	// only from the next value on, so it is searched for that.
	edges, z := &ix.edges, number.FromBits[T](bits)
	i = edges.Len() - 1
	if i >= 0 && number.Order(z) < number.Order(edges.At(i)) {
		if edges.Rules.RightClosed {
			i = ix.single.Search(number.Next(z))
		} else {
			i = ix.single.Search(z)
		}
	}
	if i < 0 || number.Order(edges.At(i)) != number.Order(z) {
		return -1, false
	}
	return i, true
}

// Edge implements [Tables].
func (ix *Typed[T]) Edge(i int) uint64 { return number.Bits(ix.edges.At(i)) }

// WideSearch implements [Tables].
func (ix *Typed[T]) WideSearch(z float64) int { return ix.single.Search(T(z)) }

// WideEdge implements [Tables].
func (ix *Typed[T]) WideEdge(i int) float64 { return float64(ix.edges.At(i)) }

// WideNext implements [Tables].
func (ix *Typed[T]) WideNext(x float64) float64 { return float64(number.Next(T(x))) }

// Describe implements [Tables].
func (ix *Typed[T]) Describe() (batch, single string, merges bool) {
	if ix.long == nil {
		return ix.single.String(), "", ix.groupCycles > 0
	}
	return ix.long.String(), ix.single.String(), ix.groupCycles > 0
}

// Parts returns the table for single searches, and the kernel's table. It serves tests.
func (ix *Typed[T]) Parts() (search.Table[T], *kernel.Table[T]) { return ix.single, &ix.kernel }
