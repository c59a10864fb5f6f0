// Package fbs finds which interval of a sorted array holds a value, in constant time on most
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
// [New] takes floats, [NewInt] integers, [NewString] strings and byte slices, and [NewFunc] any other ordered type, such as times.
//
// The methods come from, and extend, F. Cannizzo, "A Fast and Vectorizable Alternative to Binary Search
// in O(1) with Wide Applicability to Arrays of Floating Point Numbers". With cgo, batches run on SSE, AVX2
// or AVX-512 on amd64, and on NEON on arm64. Everywhere else, and with the build tag purego, it is plain Go.
// The environment variable FBS_ISA caps the instruction set at the [ISA] that it names.
package fbs

import (
	"math"

	"github.com/fbs/fbs/internal/binary"
	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/ordered"
)

// Float is the type of an [Index]'s edges and queries.
type Float interface{ ~float32 | ~float64 }

// An Index answers queries against fixed edges. It is immutable and safe for concurrent use.
// Only [New] makes one: the methods of a zero or nil Index panic.
type Index[T Float] index.Floats[T]

// New builds an index over a copy of edges, which must be in ascending order and free of NaN.
// It takes time linear in the edges. Its errors match one of this package's Err values under [errors.Is].
func New[T Float](edges []T, opts ...Option) (*Index[T], error) {
	core, err := newIndex(coreOf[T](), number.TypeOf[T](), mem.Untype(edges), opts)
	if err != nil {
		return nil, err
	}
	return (*Index[T])(index.FloatsOf[T](core)), nil
}

func (ix *Index[T]) core() *index.Core { return index.CoreOfFloats((*index.Floats[T])(ix)) }

// Search returns the interval that holds z, by the rule in the package comment.
func (ix *Index[T]) Search(z T) int {
	return index.SearchFloat((*index.Floats[T])(ix), z)
}

// SearchBatch returns Search(z) for each of zs. It stores the answers in dst[:len(zs)],
// or in a new slice if dst's capacity is less than that. It also uses dst for its own work, so nothing else
// may write to dst during the call. The queries may be in any order, and it is quicker if they mostly ascend.
func (ix *Index[T]) SearchBatch(dst []int32, zs []T) []int32 {
	return index.Batch(ix.core(), dst, zs)
}

// SearchParallel is [Index.SearchBatch] on up to workers goroutines. If workers <= 0 it is GOMAXPROCS,
// which is also the most that it uses. A batch too short to gain stays on the calling goroutine.
func (ix *Index[T]) SearchParallel(dst []int32, zs []T, workers int) []int32 {
	return ix.core().Parallel(dst, mem.Untype(zs), workers)
}

// Find returns the position of the last edge equal to z, or -1 and false. Options do not affect it.
func (ix *Index[T]) Find(z T) (i int, found bool) {
	return ix.core().Find(number.Bits(number.Rounded(z)))
}

// Len returns the number of edges.
func (ix *Index[T]) Len() int { return ix.core().Len }

// Edge returns edges[i] as it was given to [New]. It panics if i is out of range.
func (ix *Index[T]) Edge(i int) T { return number.FromBits[T](ix.core().Edge(i)) }

// Info reports the algorithm, instruction set and memory in use.
func (ix *Index[T]) Info() Info { return infoOf(ix.core(), "") }

// SearchSorted answers zs by the default rule without building an index: for edges that change or serve few queries.
// It merges queries that mostly ascend with the edges, and gives all others a vectorized binary search, at little cost for trying.
// It treats dst as [Index.SearchBatch] does.
//
// Edges are not validated. If they are unsorted or hold NaN, each answer is some value in
// [-1, len(edges)-1]. SearchSorted panics if there are more edges than an int32 can count, or if dst overlaps them.
func SearchSorted[T Float](dst []int32, edges, zs []T) []int32 { return searchSorted(dst, edges, zs) }

func searchSorted[T number.Any](dst []int32, edges, zs []T) []int32 {
	if len(edges) > math.MaxInt32 {
		panic("fbs: SearchSorted was given more edges than an int32 can count")
	}
	dst = mem.Resize(dst, len(zs))
	if mem.Overlap(mem.Untype(dst), mem.Untype(zs)) {
		mem.CheckOverlap("fbs: SearchSorted", mem.Untype(dst), mem.Untype(zs))
	}
	switch {
	case mem.Overlap(mem.Untype(dst), mem.Untype(edges)):
		panic("fbs: SearchSorted got a dst that would overlap the edges")
	case len(edges) == 0:
		mem.Fill(dst, -1)
	case len(zs) < binary.FewQueries:
		binary.Few(dst, edges, zs)
	default:
		k := ordered.Regular(dst, edges, zs)
		if k == len(zs) {
			break
		}
		offset := offsetKernel[T](lastBestISA())
		if offset.Exists() || len(zs)-k > binary.MostFew {
			index.SearchSorted(offset, dst[k:], edges, zs[k:])
		} else {
			binary.Few(dst[k:], edges, zs[k:])
		}
	}
	return dst
}
