// Package index is a built index. It sends long batches to a kernel, and all other searches to a table in Go.
// An fbs.Index is this type under another name.
package index

import (
	"sync"

	"github.com/fbs/fbs/internal/binary"
	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/quick"
	"github.com/fbs/fbs/internal/search"
)

// A Plan is all that has been decided about an index.
type Plan[T number.Any] struct {
	Edges  search.Edges[T]
	Long   search.Plan[T]   // what runs long batches
	InGo   search.Plan[T]   // what runs in Go, which may be the same
	Kernel kernel.Kernel[T] // Long's, if it has one
	Large  bool             // Long's table far outgrows the second-level cache
	Bytes  int
	About  About
}

// About is what fbs.Info reports, beside the bytes.
type About struct {
	Algorithm, ISA int8
	Single         int8 // the algorithm of single searches
	Automatic      bool
}

// An Index answers queries against fixed edges.
type Index[T number.Any] struct {
	front    quick.Front[T] // which leads to the table in Go
	kernel   kernel.Table[T]
	long     search.Table[T] // nil if it is the table in Go
	edges    search.Edges[T]
	bytes    int
	about    About
	minBatch int32     // shorter batches stay in Go
	workers  sync.Pool // of *shared[T]
}

// Build builds the tables of p.
func Build[T number.Any](p Plan[T]) *Index[T] {
	ix := &Index[T]{minBatch: int32(p.InGo.Work.MinBatch()), bytes: p.Bytes, edges: p.Edges, about: p.About}
	if p.InGo.Table.Build(&ix.kernel); p.Long.Table != p.InGo.Table {
		ix.long, ix.kernel = p.Long.Table, kernel.Table[T]{}
		ix.long.Build(&ix.kernel)
	}
	ix.kernel.Kernel, ix.kernel.Shape.Large = p.Kernel, p.Large
	ix.front.Open(p.InGo.Table)
	return ix
}

// Check panics unless ix was built.
func (ix *Index[T]) Check() {
	if ix == nil || ix.front.Rest == nil {
		panic(quick.NotBuilt[T]())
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

// Describe returns the end of Info.Reason.
func (ix *Index[T]) Describe() string {
	if ix.long == nil {
		return ix.front.Rest.String()
	}
	return ix.long.String() + "; for single queries, " + ix.front.Rest.String()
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
			panic(quick.NotBuilt[T]())
		}
		return ix.front.Search(z)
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

// Batch is fbs's SearchBatch.
func (ix *Index[T]) Batch(dst []int32, zs []T) []int32 {
	dst = mem.Resize(dst, len(zs))
	inPlace := mem.InPlace("fbs: SearchBatch", dst, zs)
	switch t := ix.Kernel(len(zs)); {
	case t != nil:
		t.Search(dst, zs)
	case len(zs) >= int(ix.minBatch) && ix.long != nil:
		inBlocks(ix.long, dst, zs)
	case len(zs) <= search.Block && ix.front.Built() && !inPlace: // a short batch feels every call
		ix.front.Batch(dst, zs)
	default:
		ix.BatchInGo(dst, zs)
	}
	return dst
}

// BatchInGo is Batch without the kernel, for a dst as long as zs.
func (ix *Index[T]) BatchInGo(dst []int32, zs []T) { inBlocks(ix.front.Rest, dst, zs) }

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
func SearchSorted[T floats.Float](offset kernel.Kernel[T], dst []int32, edges, zs []T) {
	if mem.InPlace("fbs: SearchSorted", dst, zs); mem.Overlap(dst, edges) {
		panic("fbs: SearchSorted got a dst that would overlap the edges")
	}
	n, inf := int32(len(edges)), floats.Inf[T]()
	keys := search.Keys[T]{Ends: kernel.Ends[T]{Low: -inf, High: inf, Base: -1, Below: -1, Above: n - 1, Count: n}, At: edges}
	if offset.Exists() && n > 0 {
		t := kernel.Table[T]{Kernel: offset, Params: kernel.Params[T]{Ends: keys.Ends}, Keys: edges}
		t.Search(dst, zs)
		return
	}
	t := binary.New(keys, binary.Offset)
	inBlocks(mem.Lend(&t), dst, zs)
}
