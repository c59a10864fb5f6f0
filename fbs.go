// Package fbs finds which interval of a sorted float array holds a value, in constant time on most
// edges and exactly on all.
//
// With n edges, the answer for z is the number of edges <= z, minus one:
//
//	edges[i] <= z < edges[i+1]    i
//	z below the first edge        -1
//	z at or above the last edge   n-1
//	NaN                           n-1
//
// Edges may repeat and may be infinite, and -0 equals +0. [WithRightClosed], [WithClosedEnds] and
// [WithClamp] change the rule. The answer never depends on the algorithm, the CPU or the build.
//
// The methods come from, and extend, F. Cannizzo, "A Fast and Vectorizable Alternative to Binary Search
// in O(1) with Wide Applicability to Arrays of Floating Point Numbers". With cgo on amd64, batches run on
// SSE, AVX2 or AVX-512. Everywhere else, and with the build tag purego, the package is plain Go.
// The environment variable FBS_ISA caps the instruction set at the [ISA] that it names.
package fbs

import (
	"math"
	"sync"

	"github.com/fbs/fbs/internal/batch"
	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/kernel"
)

// Float is the type of edges and queries.
type Float interface{ ~float32 | ~float64 }

// An Index answers queries against fixed edges. It is immutable and safe for concurrent use.
// Only [New] makes one: the methods of a zero or nil Index panic.
type Index[T Float] struct {
	engine   engine[T]
	minBatch int // shorter batches stay in Go
	bounds   bounds[T]
	info     Info
	jobs     sync.Pool // of *job[T], for SearchParallel
}

// An engine is an algorithm built for one set of keys.
type engine[T Float] struct {
	one   func(z T) int
	many  func(dst []int32, zs []T) // given slices of equal length, of which it keeps neither
	table kernel.Table[T]           // what the C kernel reads
}

// Info describes what [New] built.
type Info struct {
	Algorithm Algorithm // never Auto
	ISA       ISA       // what long batches run on
	Bytes     int       // the memory held in edges and tables; a fixed header of about 1 KiB is left out
	Reason    string    // why this algorithm, in one sentence meant for people
}

// New builds an index over a copy of edges, which must be in ascending order and free of NaN.
// It takes time linear in the edges. Its errors match one of this package's Err values under [errors.Is].
func New[T Float](edges []T, opts ...Option) (*Index[T], error) {
	c := configure(len(edges), opts)
	if err := validate(edges, c.rules); err != nil {
		return nil, err
	}
	r, err := newRequest(edges, c)
	if err != nil {
		return nil, err
	}
	d, info, err := r.plan(c.algorithm)
	if err != nil {
		return nil, err
	}
	ix := &Index[T]{engine: d.build(), minBatch: math.MaxInt, bounds: r.bounds, info: info}
	if h, ok := findKernel[T](info.Algorithm, info.ISA); ok {
		ix.engine.table.Kernel, ix.minBatch = h, minKernelBatch(d.goCost)
		ix.engine.table.Large = float64(d.bytes) > 4*cpuCaches[1]
	}
	return ix, nil
}

const notBuilt = "fbs: use of an Index that New did not build"

func (ix *Index[T]) check() {
	if ix == nil || ix.engine.one == nil {
		panic(notBuilt)
	}
}

// Search returns the interval that holds z, by the rule in the package comment.
func (ix *Index[T]) Search(z T) int {
	if ix == nil || ix.engine.one == nil { // check, spelled out to keep Search inlinable
		panic(notBuilt)
	}
	return ix.engine.one(z)
}

// SearchBatch returns Search(z) for each of zs. It stores the answers in dst[:len(zs)],
// or in a new slice if dst's capacity is less than that. It also works in dst, which nothing else
// may write to during the call.
func (ix *Index[T]) SearchBatch(dst []int32, zs []T) []int32 {
	ix.check()
	dst = batch.Resize(dst, len(zs))
	if len(zs) >= ix.minBatch {
		runKernel(&ix.engine.table, dst, zs)
	} else {
		ix.engine.many(borrow(dst), borrow(zs))
	}
	return dst
}

// Find returns the position of the last edge equal to z, or -1 and false. Options do not affect it.
func (ix *Index[T]) Find(z T) (i int, found bool) {
	// Search counts an edge equal to z or not, as the rules say, but at the next float it has to.
	// That leaves the ends, which the rules can hide from Search.
	i = ix.Len() - 1
	if z < ix.Edge(i) {
		if ix.bounds.rules.rightClosed {
			i = ix.Search(floats.Next(z))
		} else {
			i = ix.Search(z)
		}
	}
	if i < 0 || ix.Edge(i) != z {
		return -1, false
	}
	return i, true
}

// Len returns the number of edges.
func (ix *Index[T]) Len() int {
	ix.check()
	return len(ix.bounds.at)
}

// Edge returns edges[i] as it was given to [New]. It panics if i is out of range.
func (ix *Index[T]) Edge(i int) T {
	ix.check()
	return ix.bounds.edge(i)
}

// Info reports the algorithm, instruction set and memory in use.
func (ix *Index[T]) Info() Info {
	ix.check()
	return ix.info
}

// SearchSorted answers zs by the default rule without building an index: a vectorized binary search
// straight on edges, for edges that change or serve few queries. It treats dst as [Index.SearchBatch] does.
//
// Edges are not validated. If they are unsorted or hold NaN, each answer is some value in
// [-1, len(edges)-1]. SearchSorted panics if there are more edges than an int32 can count.
func SearchSorted[T Float](dst []int32, edges, zs []T) []int32 {
	if len(edges) > math.MaxInt32 {
		panic("fbs: SearchSorted was given more edges than an int32 can count")
	}
	dst = batch.Resize(dst, len(zs))
	n, inf := len(edges), floats.Inf[T]()
	f := frame[T]{Low: -inf, High: inf, Base: -1, Below: -1, Above: n - 1, Count: n}
	if n > 0 && len(zs) >= minSortedBatch {
		isa, _ := bestISA() // Portable if FBS_ISA is wrong, which only New can report
		if h, ok := findKernel[T](Offset, isa); ok {
			runKernel(&kernel.Table[T]{Kernel: h, Frame: kernel.Frame[T](f), Keys: edges}, dst, zs)
			return dst
		}
	}
	clear(dst)
	bisectBatch(&f, edges, n+1, dst, zs)
	return dst
}
