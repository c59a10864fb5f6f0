package index

import "github.com/fbs/fbs/internal/kernel"

// GroupCycles points to what the ordered search believes that the table takes for 16 queries.
func (ix *Index[T]) GroupCycles() *int16 { return &ix.groupCycles }

// RunWithTally is Run for a batch that is long enough for the ordered search.
func (ix *Index[T]) RunWithTally(job kernel.Job, zs []T) kernel.Tally {
	sorted := ix.edges.Sorted(ix.groupCycles)
	ix.kernel.RunOrdered(&sorted, job, zs)
	return sorted.Tally
}
