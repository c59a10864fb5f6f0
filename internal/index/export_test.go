package index

import "github.com/fbs/fbs/internal/kernel"

// GroupCycles points to what the ordered search believes that the table takes for 16 queries.
func (ix *Typed[T]) GroupCycles() *int16 { return &ix.groupCycles }

// RunWithTally is Run for a batch that is long enough for the ordered search.
func (ix *Typed[T]) RunWithTally(job kernel.Job, zs []T) kernel.Tally {
	t, sorted := ix.kernel, ix.edges.Sorted(ix.groupCycles)
	t.Sorted = &sorted
	t.Kernel.Caller.Run(&t, job, zs)
	return sorted.Tally
}
