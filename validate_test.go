package fbs

import (
	"math"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// allocated returns the bytes that f allocates, freed or not.
func allocated(f func()) int {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return int(after.TotalAlloc - before.TotalAlloc)
}

func TestErrors(t *testing.T) {
	nan, inf := float32(math.NaN()), float32(math.Inf(1))
	for _, c := range []struct {
		edges  []float32
		option Option
		kind   error
		says   string
	}{
		{nil, nil, ErrTooFewEdges, "got 0"},
		{[]float32{1}, WithClamp(), ErrTooFewEdges, "at least 2"},
		{[]float32{1}, WithClosedEnds(), ErrTooFewEdges, "at least 2"},
		{[]float32{nan}, nil, ErrNaN, `edges\[0\]`},
		{[]float32{1, nan, 3}, nil, ErrNaN, `edges\[1\]`},
		{[]float32{2, 1, nan}, nil, ErrNaN, `edges\[2\]`},
		{[]float32{100, 10, 50}, nil, ErrUnsorted, `edges\[1\] = 10 is below edges\[0\] = 100$`},
		{[]float32{3, 2, 2, 1}, nil, ErrUnsorted, "descending"},
		{[]float32{1, 2}, WithMemoryLimit(7), ErrInfeasible, "need 8 bytes.* limit is 7"},
		{[]float32{1, 2}, WithMemoryLimit(-1), ErrInfeasible, "limit is -1"},
		{[]float32{-1e9, 0, 1}, WithAlgorithm(Direct), ErrInfeasible, "Direct would need .* closer than float32"},
		{[]float32{0, 1.4e-45, 1}, WithAlgorithm(Direct), ErrInfeasible, "Direct would need"},
		{[]float32{0, 1, 1}, WithAlgorithm(Direct), ErrInfeasible, "repeat"},
		{[]float32{0, inf}, WithAlgorithm(DirectGap), ErrInfeasible, "finite span"},
		{[]float32{0, 1, 1e9}, WithAlgorithm(DirectCache), ErrInfeasible, `need 8\d{9} bytes`},
		{[]float32{0, 1, 1e12}, WithAlgorithm(Direct), ErrInfeasible, `need 1e\+12 cells`},
		{[]float32{0, 1, 9}, WithAlgorithm(Uniform), ErrInfeasible, "equally spaced"},
		{[]float32{1, 2}, WithAlgorithm(-1), ErrUnsupported, `Algorithm\(-1\)`},
		{[]float32{1, 2}, WithAlgorithm(algorithmCount), ErrUnsupported, "there is no"},
		{[]float32{1, 2}, WithISA(-1), ErrUnsupported, `ISA\(-1\)`},
		{[]float32{1, 2}, WithISA(NEON + 1), ErrUnsupported, `ISA\(5\)`},
	} {
		var err error
		assert.Less(t, allocated(func() { _, err = New(c.edges, c.option) }), 1<<20, "a refusal must be cheap")
		require.ErrorIs(t, err, c.kind, "%v", c.edges)
		assert.Regexp(t, c.says, err.Error())
	}
}
