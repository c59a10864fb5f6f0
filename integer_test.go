package fbs

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/shapes"
)

// checkIntegers checks every algorithm under every rule.
func checkIntegers[T Integer](t *testing.T, edges []T) {
	zs := shapes.Probes(edges, 300)
	for _, r := range allRules(len(edges)) {
		for ix := range everyIntIndex(t, edges, r.options()...) {
			requireContract(t, ix, zs, wantAll(edges, r, zs))
		}
	}
}

func testIntegersAtTheEnds[T Integer](t *testing.T) {
	least, most := number.Bottom[T](), number.Top[T]()
	for _, edges := range [][]T{{least}, {most}, {least, least, least}, {most, most, most}, {least, most}, {least, least, most, most}} {
		checkIntegers(t, edges)
	}
}

func TestIntegersAtTheEndsOfTheirRange(t *testing.T) {
	t.Run("int8", testIntegersAtTheEnds[int8])
	t.Run("uint16", testIntegersAtTheEnds[uint16])
	t.Run("int32", testIntegersAtTheEnds[int32])
	t.Run("uint32", testIntegersAtTheEnds[uint32])
	t.Run("int64", testIntegersAtTheEnds[int64])
	t.Run("uint64", testIntegersAtTheEnds[uint64])
}

func TestIntegersThatShareAFloat(t *testing.T) {
	edges := []int64{math.MinInt64, math.MinInt64 + 1}
	for i := range int64(100) {
		edges = append(edges, 1<<62+i)
	}
	checkIntegers(t, edges)
	ix, err := NewInt(edges[2:], WithAlgorithm(Uniform))
	require.NoError(t, err, "the origin keeps them apart")
	assert.Equal(t, 25, ix.Search(1<<62+25))
	_, err = NewInt([]int64{math.MinInt64, -6e18, 0, 3e18, 6e18, math.MaxInt64}, WithAlgorithm(Direct), WithClamp())
	require.NoError(t, err, "over more than half of the range too")
}

func TestIntegersAreSmall(t *testing.T) {
	t.Run("uint16", testIntegersAreSmall[uint16])
	t.Run("int32", testIntegersAreSmall[int32])
	t.Run("uint64", testIntegersAreSmall[uint64])
}

func testIntegersAreSmall[T Integer](t *testing.T) {
	for _, s := range shapes.AllInts() {
		for n, beside := range map[int]int{400: 22, 4096: 8, 30_000: 8} {
			for _, isa := range ISAs() {
				ix, err := NewInt(shapes.IntEdges[T](s, n, shapes.Rand(1)), WithISA(isa))
				require.NoError(t, err)
				assert.LessOrEqual(t, ix.Info().Bytes, n*(number.Size[T]()+beside), "%s: %s", s.Name, ix.Info().Reason)
			}
		}
	}
}

func TestIntegerErrorsAndMemory(t *testing.T) {
	for _, c := range []struct {
		edges  []uint64
		option Option
		kind   error
		says   string
	}{
		{nil, nil, ErrTooFewEdges, "got 0"},
		{[]uint64{1}, WithClamp(), ErrTooFewEdges, "at least 2"},
		{[]uint64{1<<63 + 1, 1 << 63}, nil, ErrUnsorted, "edges[1] = 9223372036854775808 is below"},
		{[]uint64{1, 2}, WithMemoryLimit(15), ErrInfeasible, "need 16 bytes, and the memory limit is 15"},
		{[]uint64{0, 1, 9}, WithAlgorithm(Uniform), ErrInfeasible, "equally spaced"},
		{[]uint64{1, 2}, WithISA(-1), ErrUnsupported, "ISA(-1)"},
	} {
		_, err := NewInt(c.edges, c.option)
		require.ErrorIs(t, err, c.kind)
		require.ErrorContains(t, err, c.says)
	}
	for _, isa := range ISAs()[1:] {
		_, err := NewInt([]int16{1, 2, 9}, WithMemoryLimit(6), WithISA(isa))
		require.ErrorIs(t, err, ErrInfeasible)
		require.ErrorContains(t, err, "a kernel reads int16 from a second copy")
	}
	for _, limit := range []int{6, 29, 30, 100} {
		ix, err := NewInt([]int16{1, 2, 9}, WithMemoryLimit(limit))
		require.NoError(t, err)
		assert.True(t, ix.Info().Bytes >= 6 && ix.Info().Bytes <= limit, "%d bytes under %d", ix.Info().Bytes, limit)
	}
	assert.PanicsWithValue(t, "fbs: use of an IntIndex that NewInt did not build", func() { new(IntIndex[int]).Search(0) })
}

func TestBatchOnRepeatedIntegers(t *testing.T) {
	edges := make([]int64, 100_000)
	for i := range edges {
		edges[i] = int64(i / 5)
	}
	for _, isa := range ISAs() {
		ix, err := NewInt(edges, WithISA(isa))
		require.NoError(t, err)
		assert.Equal(t, slices.Repeat([]int32{49984}, 64), ix.SearchBatch(nil, slices.Repeat([]int64{9996}, 64)), isa)
	}
}

// Queries that favour no value leave a deep tree's kernel for Go.
func TestBatchInTheGaps(t *testing.T) {
	r := shapes.Rand(1)
	edges := shapes.IntEdges[uint64](shapes.Nested, 50_000, r)
	ix, err := NewInt(edges)
	require.NoError(t, err)
	zs := shapes.IntQueries([]uint64{edges[0], edges[len(edges)-1]}, 2000, r)
	if table := tableOf[uint64](ix); table != nil {
		table.Kernel.Caller = nil // so that a call panics
	}
	assert.Equal(t, wantAll(edges, rules{}, zs), ix.SearchBatch(nil, zs))
}
