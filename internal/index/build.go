package index

import (
	"math"
	"unsafe"

	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/quick"
	"github.com/fbs/fbs/internal/radix"
	"github.com/fbs/fbs/internal/search"
)

// A Plan is all that has been decided about an index.
type Plan struct {
	Core   Core          // without its tables and its front
	Batch  search.Plan   // the table for long batches
	Single search.Plan   // the table for single searches and short batches, which may be the same
	Kernel kernel.Handle // the kernel of the batch table, if it has one
	Large  bool          // the batch table or the keys far outgrow the second-level cache

	// TableCycles is what the ordered search has to beat for a query, or 0 if the index is to ignore the order of its queries.
	TableCycles float64
}

// BuildFloats builds the tables of p, over these edges.
func BuildFloats[T number.Float](p *Plan, edges search.Edges[T], c kernel.Caller[T]) *Core {
	ix, front := build[Floats[T]](p, edges, c)
	front.core = &ix.core
	moveToFront(ix, &front.quick)
	front.single32, _ = ix.single.(searcher32)
	front.single64, _ = ix.single.(searcher64)
	return &ix.core
}

// BuildIntegers is BuildFloats for integers.
func BuildIntegers[T number.Integer](p *Plan, edges search.Edges[T], c kernel.Caller[T]) *Core {
	ix, front := build[Integers[T]](p, edges, c)
	front.core = &ix.core
	moveToFront(ix, &front.quick)
	if t, ok := ix.single.(*radix.Table[T]); ok {
		front.radix, ix.single = radix.Inlined[T](*t), (*radix.Table[T])(&front.radix)
		ix.slowBatches = ix.long != nil && p.Batch.Work.BatchCycles() > radix.RootCycles
	}
	return &ix.core
}

// build builds an index with an empty front of type F.
func build[F any, T number.Any](p *Plan, edges search.Edges[T], c kernel.Caller[T]) (*Typed[T], *F) {
	both := new(struct {
		front F
		typed Typed[T]
	})
	ix := &both.typed
	ix.core = p.Core
	ix.core.Tables, ix.core.front = ix, unsafe.Pointer(&both.front)
	ix.edges, ix.single = edges, p.Single.Table.(search.Table[T])
	ix.minBatch, ix.groupCycles = int8(p.Single.Work.MinBatch()), int16(min(16*p.TableCycles, math.MaxInt16))
	ix.single.Build(&ix.kernel)
	if p.Batch.Table != p.Single.Table {
		ix.long, ix.kernel = p.Batch.Table.(search.Table[T]), kernel.Table[T]{}
		ix.long.Build(&ix.kernel)
	}
	ix.kernel.Kernel, ix.kernel.Shape.Large = kernel.Kernel[T]{Handle: p.Kernel, Caller: c}, p.Large
	return ix, &both.front
}

// moveToFront moves the table for single searches to the front, if it is a Quick that can be inlined.
func moveToFront[T number.Any](ix *Typed[T], front *quick.Inlined[T]) {
	*front = quick.None[T]()
	if t, ok := ix.single.(*quick.Table[T]); ok && t.CanInline() {
		*front, ix.single = quick.Inlined[T](*t), (*quick.Table[T])(front)
	}
}
