package index

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/search"
)

// Whether shared work gives wrong answers depends on the schedule, so this looks at whether it was shared.
func TestParallelSharesOnlyWhatCannotCollide(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	const n = 2 * MinShare
	memory := make([]int32, 2*n)
	for start, shared := range map[int]bool{0: true, 1: false, n - 1: false, n: true} {
		table := search.Plan[int32]{Table: search.Constant[int32](0), Work: new(cost.Machine).Work()}
		ix := Build(&Plan[int32]{Batch: table, Single: table})
		ix.Parallel(memory[start:start+n], memory[n:], 2)
		assert.Equal(t, shared, ix.idleWorkers.Load() != nil, "dst starts %d before the queries", n-start)
	}
}
