// Package index is a built index. It sends long batches to a kernel, and all other searches to a table in Go.
// An fbs.Index is this type under another name.
package index

import (
	"sync/atomic"

	"github.com/fbs/fbs/internal/binary"
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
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
	Kernel kernel.Kernel[T] // that of the batch table, if it has one
	Large  bool             // the batch table far outgrows the second-level cache
	Bytes  int
	About  About
}

// About is what fbs.Info reports, beside the bytes.
type About struct {
	Batch, Single int8 // the fbs.Algorithm of each table
	ISA           int8
	Automatic     bool
}

// An Index answers queries against fixed edges.
type Index[T number.Any] struct {
	// The two tables whose searches are inlined are held by value. At most one is in use.
	quick quick.Inlined[T]
	radix radix.Table[T]

	single   search.Table[T] // answers single searches and short batches
	kernel   kernel.Table[T]
	batch    search.Table[T] // nil if it is the table for single searches too
	edges    search.Edges[T]
	bytes    int
	about    About
	minBatch int32                     // shorter batches stay in Go
	idle     atomic.Pointer[shared[T]] // what the last call of Parallel left
}

// Build builds the tables of p.
func Build[T number.Any](p *Plan[T]) *Index[T] {
	ix := &Index[T]{minBatch: int32(p.Single.Work.MinBatch()), bytes: p.Bytes, edges: p.Edges, about: p.About}
	if p.Single.Table.Build(&ix.kernel); p.Batch.Table != p.Single.Table {
		ix.batch, ix.kernel = p.Batch.Table, kernel.Table[T]{}
		ix.batch.Build(&ix.kernel)
	}
	ix.kernel.Kernel, ix.kernel.Shape.Large = p.Kernel, p.Large
	ix.single, ix.quick = p.Single.Table, quick.Inline[T](nil)
	switch t := ix.single.(type) {
	case *quick.Table[T]:
		ix.single, ix.quick = &ix.quick.Table, quick.Inline(t)
	case *radix.Table[T]:
		ix.single, ix.radix = &ix.radix, *t
	}
	return ix
}

// Check panics unless ix was built.
func (ix *Index[T]) Check() {
	if ix == nil || ix.single == nil {
		panic(search.NotBuilt[T]())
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

// Describe describes the table for batches, and the one for single searches if that is another.
func (ix *Index[T]) Describe() (batch, single string) {
	if ix.batch == nil {
		return ix.single.String(), ""
	}
	return ix.batch.String(), ix.single.String()
}

// Kernel returns the kernel's table if a batch of that length should go to it, and otherwise nil.
func (ix *Index[T]) Kernel(length int) *kernel.Table[T] {
	if ix.Check(); length < int(ix.minBatch) || !ix.kernel.Kernel.Exists() {
		return nil
	}
	return &ix.kernel
}

// Search returns the answer for z.
func (ix *Index[T]) Search(z T) int {
	return hot.Inline(func() int {
		if ix == nil {
			panic(search.NotBuilt[T]())
		}
		if isFloat := T(1)/2 != 0; !isFloat && ix.radix.Covers(z) {
			return ix.radix.SearchCovered(z)
		}
		return ix.quick.Search(z, &ix.single)
	})
}

// Find returns the position of the last edge equal to z, or -1 and false.
func (ix *Index[T]) Find(z T) (i int, found bool) {
	// Search counts an edge equal to z or not, as the rules say, but at the next value it has to.
	// That leaves the ends, which the rules can hide from Search.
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

// A kernel takes every query down all the levels of a tree. From deepTree levels on, Radix is a third quicker on queries
// that its root settles. A longBatch repays the sample that tells.
const deepTree, longBatch = 3, 1024

// Batch is fbs's SearchBatch.
func (ix *Index[T]) Batch(dst []int32, zs []T) []int32 {
	dst = mem.Resize(dst, len(zs))
	inPlace := mem.InPlace("fbs: SearchBatch", dst, zs)
	switch t := ix.Kernel(len(zs)); {
	case t != nil && t.Shape.Depth >= deepTree && len(zs) >= longBatch && ix.radix.InGaps(zs):
		ix.BatchInGo(dst, zs)
	case t != nil:
		t.Search(dst, zs)
	case len(zs) >= int(ix.minBatch) && ix.batch != nil:
		inBlocks(ix.batch, dst, zs)
	case len(zs) <= search.Block && ix.quick.Built() && !inPlace: // a short batch feels every call
		ix.quick.Batch(dst, zs)
	default:
		ix.BatchInGo(dst, zs)
	}
	return dst
}

// BatchInGo is Batch without the kernel, for a dst as long as zs.
func (ix *Index[T]) BatchInGo(dst []int32, zs []T) { inBlocks(ix.single, dst, zs) }

// inBlocks runs a batch in Go. A table may work in dst before it is done with the queries, so answers that
// replace their queries go through a buffer.
func inBlocks[T number.Any](t search.Table[T], dst []int32, zs []T) {
	var buffer []int32
	if mem.Overlap(dst, zs) {
		buffer = make([]int32, search.Block)
	}
	for from := 0; from < len(zs); from += search.Block {
		to := from + min(search.Block, len(zs)-from)
		if buffer == nil {
			t.Batch(mem.LendSlice(dst[from:to]), mem.LendSlice(zs[from:to]))
		} else {
			t.Batch(mem.LendSlice(buffer[:to-from]), mem.LendSlice(zs[from:to]))
			copy(dst[from:to], buffer)
		}
	}
}

// SearchSorted answers zs by a binary search straight on edges: with Offset's kernel, if it exists, or else in Go.
func SearchSorted[T number.Any](offset kernel.Kernel[T], dst []int32, edges, zs []T) {
	if mem.InPlace("fbs: SearchSorted", dst, zs); mem.Overlap(dst, edges) {
		panic("fbs: SearchSorted got a dst that would overlap the edges")
	}
	n := int32(len(edges))
	keys := search.Keys[T]{At: edges, Ends: kernel.Ends[T]{
		Low: number.Bottom[T](), High: number.Top[T](), Base: -1, Below: -1, Above: n - 1, Count: n, IsUnsigned: number.IsUnsigned[T](),
	}}
	if offset.Exists() && n > 0 {
		t := kernel.Table[T]{Kernel: offset, Params: kernel.Params[T]{Ends: keys.Ends}, Keys: edges}
		t.Search(dst, zs)
		return
	}
	t := binary.New(keys, binary.Offset)
	inBlocks(mem.Lend(&t), dst, zs)
}
