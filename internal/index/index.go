// Package index is a built index: it sends each query to the quick table, to its family's Go search or to
// a kernel. An fbs.Index is this type under another name, so the job packages can convert theirs and run
// kernels that the public API does not offer.
package index

import (
	"math"
	"sync"

	"github.com/fbs/fbs/internal/batch"
	"github.com/fbs/fbs/internal/binade"
	"github.com/fbs/fbs/internal/binary"
	"github.com/fbs/fbs/internal/direct"
	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/quick"
	"github.com/fbs/fbs/internal/search"
	"github.com/fbs/fbs/internal/tree"
	"github.com/fbs/fbs/internal/uniform"
	"github.com/fbs/fbs/internal/window"
)

// goBlock is how many queries a Go batch takes at a time: enough to overlap their loads where it goes a level
// at a time, and few enough to stay cached and never to hold up the collector.
const goBlock = 256

// An Index answers queries against fixed edges.
type Index[T floats.Float] struct {
	front    quick.Front[T]
	inGo     ranked[T] // if there is no quick table
	kernel   kernel.Table[T]
	minBatch int // shorter batches stay in Go
	edges    search.Edges[T]
	about    About[T]
	workers  sync.Pool // of *shared[T]
}

// ranked is a table with its plan's ranks, if it has any.
type ranked[T floats.Float] struct {
	table search.Table[T]
	ranks []int32
}

func (r *ranked[T]) Search(z T) int { return int(r.ranks[r.table.Search(z)]) }

// About is what fbs.Info reports.
type About[T floats.Float] struct {
	Table          search.Table[T] // as planned; nil if the quick table is all there is
	Bytes          int
	Algorithm, ISA int8
	Automatic      bool
}

// Parts are the plans that make an index.
type Parts[T floats.Float] struct {
	Edges    search.Edges[T]
	Plan     search.Plan[T]
	Kernel   kernel.Handle // of the plan, if it has one
	MinBatch int
	Large    bool
	InGo     search.Plan[T] // a second plan for searches in Go, if its Table is set
	Quick    quick.Table[T]
	HasQuick bool
	ByBits   bool // Go must compare bits, since it cannot switch subnormals on as a kernel does
	About    About[T]
}

// noAnswerButZero is the ranks of a single key that must not change the answer.
var noAnswerButZero = []int32{0, 0}

// Build builds the tables of p.
func Build[T floats.Float](p *Parts[T]) *Index[T] {
	ix := &Index[T]{inGo: ranked[T]{p.Plan.Table, p.Plan.Ranks}, minBatch: math.MaxInt, edges: p.Edges, about: p.About}
	p.Plan.Table.Build(&ix.kernel)
	if p.Kernel != (kernel.Handle{}) {
		ix.kernel.Kernel, ix.kernel.Shape.Large, ix.minBatch = p.Kernel, p.Large, p.MinBatch
	}
	ix.kernel.Ranks = p.Plan.Ranks
	switch {
	case p.Edges.OneAnswer():
		ix.inGo.ranks, ix.kernel.Ranks = noAnswerButZero, noAnswerButZero
	case p.ByBits:
		byBits := binary.New(p.Edges.Keys(), binary.ByBits)
		ix.inGo = ranked[T]{table: &byBits}
	case p.HasQuick:
		ix.front.Table = p.Quick
		ix.front.Build()
	case p.InGo.Table != nil:
		ix.inGo = ranked[T]{p.InGo.Table, p.InGo.Ranks}
		p.InGo.Table.Build(new(kernel.Table[T]))
	}
	if ix.inGo.ranks != nil {
		ix.front.Open(&ix.inGo)
	} else {
		ix.front.Open(ix.inGo.table)
	}
	return ix
}

// Check panics unless ix was built.
func (ix *Index[T]) Check() {
	if ix == nil || ix.front.Rest == nil {
		panic(quick.NotBuilt)
	}
}

// Edges returns the edges.
func (ix *Index[T]) Edges() *search.Edges[T] {
	ix.Check()
	return &ix.edges
}

// About returns what was built.
func (ix *Index[T]) About() About[T] {
	ix.Check()
	return ix.about
}

// Describe returns the end of Info.Reason.
func (ix *Index[T]) Describe() string {
	switch hasQuick := ix.front.Built(); {
	case hasQuick && ix.about.Table == nil:
		return ix.front.String()
	case hasQuick:
		return ix.about.Table.String() + "; for single queries, " + ix.front.String()
	case ix.about.Table != ix.inGo.table:
		return ix.about.Table.String() + "; for single queries, " + ix.inGo.table.String()
	}
	return ix.about.Table.String()
}

// Kernel returns the kernel's table if a batch of that length should go to it, and otherwise nil.
func (ix *Index[T]) Kernel(length int) *kernel.Table[T] {
	if ix.Check(); length < ix.minBatch {
		return nil
	}
	return &ix.kernel
}

// Search returns the answer for z.
func (ix *Index[T]) Search(z T) int {
	return hot.Inline(func() int {
		if ix == nil {
			panic(quick.NotBuilt)
		}
		return ix.front.Search(z)
	})
}

// Batch is fbs's SearchBatch.
func (ix *Index[T]) Batch(dst []int32, zs []T) []int32 {
	dst = batch.Resize(dst, len(zs))
	switch t := ix.Kernel(len(zs)); {
	case t != nil:
		SearchKernel(t, dst, zs)
	case len(zs) <= goBlock && ix.front.Built(): // a short batch feels every call
		ix.front.Batch(dst, zs)
	default:
		ix.BatchInGo(dst, zs)
	}
	return dst
}

// BatchInGo is Batch without the kernel, for a dst as long as zs.
func (ix *Index[T]) BatchInGo(dst []int32, zs []T) {
	for len(zs) > goBlock {
		ix.block(dst[:goBlock], zs[:goBlock])
		dst, zs = dst[goBlock:], zs[goBlock:]
	}
	ix.block(dst, zs)
}

// block names each kind of table, so that the compiler can see that none keeps the slices.
func (ix *Index[T]) block(dst []int32, zs []T) {
	if ix.front.Built() {
		ix.front.Batch(dst, zs)
		return
	}
	switch t := ix.inGo.table.(type) {
	case *uniform.Table[T]:
		t.Batch(dst, zs)
	case *direct.Cache[T]:
		t.Batch(dst, zs)
	case *binade.Table[T]:
		t.Batch(dst, zs)
	case *direct.Gap[T]:
		t.Batch(dst, zs)
	case *window.Binade[T]:
		t.Batch(dst, zs)
	case *tree.Table[T]:
		t.Batch(dst, zs)
	case *quick.Registers[T]:
		t.Batch(dst, zs)
	case *binary.Table[T]:
		t.Batch(dst, zs)
	default:
		for k, z := range zs {
			dst[k] = int32(t.Search(z))
		}
	}
	if ranks := ix.inGo.ranks; ranks != nil {
		for k, i := range dst {
			dst[k] = ranks[i]
		}
	}
}

// SearchSorted answers zs by a binary search straight on edges, with that kernel of Offset or else in Go.
func SearchSorted[T floats.Float](offset kernel.Handle, dst []int32, edges, zs []T) {
	n, inf := int32(len(edges)), floats.Inf[T]()
	keys := search.Keys[T]{Ends: kernel.Ends[T]{Low: -inf, High: inf, Base: -1, Below: -1, Above: n - 1, Count: n}, At: edges}
	if offset != (kernel.Handle{}) && n > 0 {
		SearchKernel(&kernel.Table[T]{Kernel: offset, Params: kernel.Params[T]{Ends: keys.Ends}, Keys: edges}, dst, zs)
		return
	}
	t := binary.New(keys, binary.Offset)
	for from := 0; from < len(zs); from += goBlock {
		to := from + min(goBlock, len(zs)-from)
		t.Batch(dst[from:to], zs[from:to])
	}
}
