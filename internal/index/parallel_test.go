package index

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fbs/fbs/internal/mem"
)

// Whether shared work gives wrong answers depends on the schedule, so this looks at whether it was shared.
func TestParallelSharesOnlyWhatCannotCollide(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	const n = 2 * MinShare
	memory := make([]int32, 2*n)
	for start, shared := range map[int]bool{0: true, 1: false, n - 1: false, n: true} {
		goroutines := usable(2, mem.Untype(memory[start:start+n]), mem.Untype(memory[n:]))
		assert.Equal(t, shared, goroutines > 1, "dst starts %d before the queries", n-start)
	}
}
