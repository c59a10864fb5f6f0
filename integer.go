package fbs

import (
	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
)

// Integer is the type of an [IntIndex]'s edges and queries.
type Integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr
}

// An IntIndex is an [Index] over integers, exact over the whole range of T. It is immutable and safe for
// concurrent use. Only [NewInt] makes one: the methods of a zero or nil IntIndex panic.
type IntIndex[T Integer] index.Integers[T]

// NewInt builds an index over a copy of edges, with the rules, options and errors of [New].
func NewInt[T Integer](edges []T, opts ...Option) (*IntIndex[T], error) {
	core, err := newIndex(coreOf[T](), number.TypeOf[T](), mem.Untype(edges), opts)
	if err != nil {
		return nil, err
	}
	return (*IntIndex[T])(index.IntegersOf[T](core)), nil
}

func (ix *IntIndex[T]) core() *index.Core { return index.CoreOfIntegers((*index.Integers[T])(ix)) }

// Search returns the interval that holds z, by the rule in the package comment.
func (ix *IntIndex[T]) Search(z T) int { return index.SearchInteger((*index.Integers[T])(ix), z) }

// SearchBatch returns Search(z) for each of zs. It treats dst as [Index.SearchBatch] does.
//
// For int32, dst may be zs itself, and the answers then replace the queries. It may also start before zs and run
// into it. SearchBatch panics if dst starts within zs, where answers would overwrite queries that are still unread.
func (ix *IntIndex[T]) SearchBatch(dst []int32, zs []T) []int32 {
	return index.Batch(ix.core(), dst, zs)
}

// SearchParallel is [IntIndex.SearchBatch] on up to workers goroutines, as [Index.SearchParallel] is for floats.
func (ix *IntIndex[T]) SearchParallel(dst []int32, zs []T, workers int) []int32 {
	return ix.core().Parallel(dst, mem.Untype(zs), workers)
}

// Find returns the position of the last edge equal to z, or -1 and false. Options do not affect it.
func (ix *IntIndex[T]) Find(z T) (i int, found bool) { return ix.core().Find(uint64(z)) }

// Len returns the number of edges.
func (ix *IntIndex[T]) Len() int { return ix.core().Len }

// Edge returns edges[i] as it was given to [NewInt]. It panics if i is out of range.
func (ix *IntIndex[T]) Edge(i int) T { return T(ix.core().Edge(i)) }

// Info reports the algorithm, instruction set and memory in use.
func (ix *IntIndex[T]) Info() Info { return infoOf(ix.core(), "") }

// SearchSortedInt is [SearchSorted] for integers. It is vectorized for types of 32 and 64 bits, and treats dst as
// [IntIndex.SearchBatch] does.
func SearchSortedInt[T Integer](dst []int32, edges, zs []T) []int32 {
	return searchSorted(dst, edges, zs)
}
