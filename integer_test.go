package fbs

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/shapes"
)

func limits[T Integer]() (least, most T) {
	for most = 1; most<<1 > most; most = most<<1 | 1 {
		continue
	}
	return most + 1, most
}

func checkIntegers[T Integer](t *testing.T, edges []T, opts ...Option) {
	least, most := limits[T]()
	zs := []T{least, least + 1, 0, 1, most / 2, most - 1, most}
	for _, x := range edges {
		zs = append(zs, x-1, x, x+1, x+100)
	}
	zs = slices.Repeat(zs, 1+1100/len(zs))
	for _, r := range allRules(len(edges)) {
		ix, err := NewInt(edges, r.options(opts...)...)
		require.NoError(t, err)
		expected := wantAll(edges, r, zs)
		require.True(t, slices.Equal(expected, ix.SearchBatch(nil, zs)), "%v, %+v", edges, r)
		require.Equal(t, expected[:5], ix.SearchBatch(nil, zs[:5]))
		for k, z := range zs[:7+4*len(edges)] {
			last := want(edges, rules{}, z)
			if last >= 0 && edges[last] != z {
				last = -1
			}
			if i, found := ix.Find(z); ix.Search(z) != int(expected[k]) || i != last || found != (last >= 0) {
				t.Fatalf("%v among %v, %+v: Search gave %d and Find %d", z, edges, r, ix.Search(z), i)
			}
		}
		require.Equal(t, len(edges), ix.Len())
		require.Equal(t, []T{edges[0], edges[len(edges)-1]}, []T{ix.Edge(0), ix.Edge(len(edges) - 1)})
	}
}

func testIntegers[T Integer](t *testing.T) {
	r := shapes.Rand(1)
	least, most := limits[T]()
	for round := range slices.Max(sizes([]int{12}, 100)) {
		edges := make([]T, 1+r.IntN(1<<r.IntN(8)))
		for i := range edges { // at the ends, in the middle, anywhere, and crowded around one of those
			edges[i] = []T{least, most, 0, most / 2, T(r.Uint64())}[(round+r.IntN(1+round%5))%5] + T(r.IntN(1+round%3*40))
		}
		slices.Sort(edges)
		checkIntegers(t, edges)
		checkIntegers(t, edges, WithMemoryLimit(len(mem.Bytes(edges))))
	}
}

func TestIntegers(t *testing.T) {
	for _, test := range []func(*testing.T){
		testIntegers[int8], testIntegers[uint8], testIntegers[int32], testIntegers[uint32],
		testIntegers[time.Duration], testIntegers[uint64], testIntegers[uintptr],
	} {
		test(t)
	}
}

func TestIntegersThatShareAFloat(t *testing.T) {
	edges := []int64{math.MinInt64, math.MinInt64 + 1}
	for i := range int64(100) {
		edges = append(edges, 1<<62+i)
	}
	checkIntegers(t, edges)
	checkIntegers(t, edges[2:], WithAlgorithm(Eytzinger))
	ix, err := NewInt(edges[2:])
	require.NoError(t, err)
	assert.Equal(t, 25, ix.Search(1<<62+25))
	assert.Equal(t, Uniform, ix.Info().Algorithm, "the origin keeps them apart")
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
	for _, limit := range []int{6, 29, 30, 100} {
		ix, err := NewInt([]int16{1, 2, 9}, WithMemoryLimit(limit))
		require.NoError(t, err)
		assert.True(t, ix.Info().Bytes >= 6 && ix.Info().Bytes <= limit, "%d bytes under %d", ix.Info().Bytes, limit)
	}
	assert.PanicsWithValue(t, "fbs: use of an IntIndex that NewInt did not build", func() { new(IntIndex[int]).Search(0) })
}
