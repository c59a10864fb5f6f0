package index

import (
	"math"

	"github.com/fbs/fbs/internal/hot"
)

// A Route is where a batch goes. Every route gives the exact answers for any queries, so a sample may choose it.
type Route uint8

// The routes.
const (
	ToSingleTable   Route = iota // the table for single searches, in Go
	ToBatchTable                 // the table for long batches, in Go
	ToKernel                     // the table for long batches, in its kernel
	ToOrderedInGo                // the search of ordered queries, which falls back on the table for single searches
	ToOrderedKernel              // the same in C, which falls back on the kernel
)

// Route decides where a batch goes.
func (ix *Index[T]) Route(zs []T) Route {
	if len(zs) < int(ix.minBatch) { // It would not repay a call into C.
		return ToSingleTable
	}
	hasKernel, sampled := ix.kernel.Kernel.Exists(), len(zs) >= minSampled
	inOrder := (sampled || ix.orderedKeys == anyKeys && len(zs) >= minSampledWithoutIndex) && ix.seemsInOrder(zs)
	switch {
	case inOrder && hasKernel:
		return ToOrderedKernel
	case inOrder:
		return ToOrderedInGo
	case sampled && ix.slowBatches && ix.radixIsQuicker(zs):
		return ToSingleTable
	case hasKernel:
		return ToKernel
	case ix.batch != nil:
		return ToBatchTable
	}
	return ToSingleTable
}

const (
	// A shuffled batch of this length takes at least half a microsecond, so a sample adds under 3% to it.
	minSampled = 1024
	// Without an index, a query takes four times as long or more.
	minSampledWithoutIndex = 256

	// A sample looks at a few spots of a batch, each of this many queries.
	spotQueries = 64
	// anyKeys is the value of orderedKeys without an index, where the order always pays.
	anyKeys = math.MaxInt16
)

// seemsInOrder reports whether a sample of zs mostly ascends, and passes few enough keys for the ordered search to pay.
func (ix *Index[T]) seemsInOrder(zs []T) bool {
	const (
		spots               = 4
		pairs, mostDescents = 12, 3 // Shuffled queries have so few descents less than once in 100 spots.
	)
	if ix.orderedKeys == 0 {
		return false
	}
	step, sparse := (len(zs)-spotQueries)/(spots-1), 0
	for i := range spots {
		sample, descents := (*[spotQueries]T)(zs[i*step:]), 0
		for k := range pairs {
			descents += hot.Bit[int](!(sample[k] <= sample[k+1]))
		}
		if descents > mostDescents {
			return false
		}
		if ix.orderedKeys != anyKeys {
			sparse += hot.Bit[int](uint(ix.single.Search(sample[spotQueries-1])-ix.single.Search(sample[0])) > uint(ix.orderedKeys))
		}
	}
	return sparse <= 1 // One spot may have a jump, or the start of another series.
}

// radixIsQuicker reports whether the radix table, if there is one, would answer zs sooner than a slow table for long batches.
// That table takes the same time for every query, but the radix table is far quicker on easy ones.
func (ix *Index[T]) radixIsQuicker(zs []T) bool {
	return ix.radix.RootAnswers(zs) || !ix.kernel.Kernel.Exists() && ix.radix.AvoidsMisses(zs)
}
