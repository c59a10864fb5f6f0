// Package index is a built index. It sends most long batches to a kernel, and all other searches to a table in Go.
// An fbs.Index or an fbs.IntIndex is this package's Index under another name.
package index

import (
	"math"
	"sync/atomic"

	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/quick"
	"github.com/fbs/fbs/internal/radix"
	"github.com/fbs/fbs/internal/search"
)

// A Plan is all that has been decided about an index.
type Plan[T number.Any] struct {
	Edges  search.Edges[T]
	Batch  search.Plan[T]   // the table for long batches
	Single search.Plan[T]   // the table for single searches and short batches, which may be the same
	Kernel kernel.Kernel[T] // the kernel of the batch table, if it has one
	Large  bool             // the batch table or the keys far outgrow the second-level cache
	Bytes  int
	About  About

	// TableCycles is what the ordered search has to beat for a query, or 0 if the index is to ignore the order of its queries.
	TableCycles float64
}

// About is what fbs.Info reports, beside the bytes.
type About struct {
	Batch, Single int8 // the fbs.Algorithm of each table
	ISA           int8 // an fbs.ISA
	Requested     int8 // the fbs.Algorithm that the user asked for, which may be Auto
}

// An Index answers queries against fixed edges.
type Index[T number.Any] struct {
	// Search inlines these two tables, and holding them by value saves it a load. At most one is in use.
	quick quick.Table[T]
	radix radix.Table[T]

	single search.Table[T] // answers single searches and short batches; it may point to one of the two above
	batch  search.Table[T] // the table for long batches, or nil if single serves those too
	kernel kernel.Table[T] // the table for long batches, as its kernel reads it

	edges       search.Edges[T]
	bytes       int
	about       About
	groupCycles int16 // what the ordered search has to beat for 16 queries, or 0 if the index ignores their order
	minBatch    int8  // shorter batches stay in Go
	slowBatches bool  // the table for long batches is slower than a search that the root of a radix table answers

	idleWorkers atomic.Pointer[workers[T]] // kept from the last call of Parallel for the next
}

// Build builds the tables of p.
func Build[T number.Any](p *Plan[T]) *Index[T] {
	ix := &Index[T]{
		quick: quick.None[T](), single: p.Single.Table, edges: p.Edges, bytes: p.Bytes, about: p.About,
		minBatch: int8(p.Single.Work.MinBatch()), groupCycles: int16(min(16*p.TableCycles, math.MaxInt16)),
	}
	ix.single.Build(&ix.kernel)
	if p.Batch.Table != ix.single {
		ix.batch, ix.kernel = p.Batch.Table, kernel.Table[T]{}
		ix.batch.Build(&ix.kernel)
		ix.slowBatches = p.Batch.Work.BatchCycles() > radix.RootCycles
	}
	ix.kernel.Kernel, ix.kernel.Shape.Large = p.Kernel, p.Large
	switch t := ix.single.(type) {
	case *quick.Table[T]:
		if t.CanInline() {
			ix.single, ix.quick = &ix.quick, *t
		}
	case *radix.Table[T]:
		ix.single, ix.radix = &ix.radix, *t
	}
	return ix
}

// notBuilt returns the message with which a zero or nil index panics.
func notBuilt[T number.Any]() string {
	if number.IsFloat[T]() {
		return "fbs: use of an Index that New did not build"
	}
	return "fbs: use of an IntIndex that NewInt did not build"
}

// Check panics unless ix was built.
func (ix *Index[T]) Check() {
	if ix == nil || ix.single == nil {
		panic(notBuilt[T]())
	}
}

// Edges returns the edges.
func (ix *Index[T]) Edges() *search.Edges[T] {
	ix.Check()
	return &ix.edges
}

// About returns what was built.
func (ix *Index[T]) About() (about About, bytes int) {
	ix.Check()
	return ix.about, ix.bytes
}

// Describe describes the table for long batches, and the one for single searches if that is another.
func (ix *Index[T]) Describe() (batch, single string) {
	if ix.batch == nil {
		return ix.single.String(), ""
	}
	return ix.batch.String(), ix.single.String()
}

// Search returns the answer for z. Inlining it into the user's function gains 1.4×.
func (ix *Index[T]) Search(z T) int {
	return hot.Inline(func() int {
		if ix != nil {
			if !number.IsFloat[T]() && ix.radix.Covers(z) {
				return ix.radix.SearchCovered(z)
			}
			if cell := ix.quick.Cell(z); ix.quick.HasCell(cell) {
				return ix.quick.SearchCell(cell, z)
			}
			if ix.single != nil {
				return ix.single.Search(z)
			}
		}
		panic(notBuilt[T]())
	})
}

// Find returns the position of the last edge equal to z, or -1 and false.
func (ix *Index[T]) Find(z T) (i int, found bool) {
	// The rules can hide the last edge from Search, so that one is tested here. A right-closed index counts an edge
	// only from the next value on, so it is searched for that.
	edges := ix.Edges()
	i = edges.Len() - 1
	if i >= 0 && number.Order(z) < number.Order(edges.At(i)) {
		if edges.Rules.RightClosed {
			i = ix.Search(number.Next(z))
		} else {
			i = ix.Search(z)
		}
	}
	if i < 0 || number.Order(edges.At(i)) != number.Order(z) {
		return -1, false
	}
	return i, true
}
