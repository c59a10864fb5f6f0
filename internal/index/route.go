package index

import (
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// A rival is a table for single searches whose time depends on the queries, as that of Radix does.
type rival[T number.Any] interface {
	// IsQuicker reports, from a sample, whether it would answer zs sooner than a slow table does in a kernel, or else in Go.
	IsQuicker(zs []T, inKernel bool) bool
}

// route decides where a batch goes. It returns the table that is to answer zs in Go, or nil for the kernel.
// Every route gives the exact answers for any queries, so a look at a few of them may choose it.
func (ix *Typed[T]) route(zs []T) search.Table[T] {
	// A shuffled batch of this length takes at least half a microsecond, so that look adds under 3% to it.
	const minSampled = 1024
	switch hasKernel := ix.kernel.Kernel.Exists(); {
	case len(zs) < int(ix.minBatch), // It would not repay a call into C.
		len(zs) >= minSampled && ix.slowBatches && ix.single.(rival[T]).IsQuicker(zs, hasKernel):
		return ix.single
	case hasKernel:
		return nil
	case ix.long != nil:
		return ix.long
	}
	return ix.single
}
