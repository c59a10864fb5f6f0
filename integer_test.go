package fbs

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/shapes"
)

// checkIntegers checks Auto under every rule, or if all is set, every algorithm under two of them.
func checkIntegers[T Integer](t *testing.T, edges []T, all bool, opts ...Option) {
	zs := shapes.Probes(edges, 300)
	for i, r := range allRules(len(edges)) {
		expected := wantAll(edges, r, zs)
		ix, err := NewInt(edges, r.options(opts...)...)
		require.NoError(t, err)
		requireContract(t, ix, zs, expected)
		require.Equal(t, expected[:5], ix.SearchBatch(nil, zs[:5]))
		for _, z := range zs {
			last := want(edges, rules{}, z)
			if last >= 0 && edges[last] != z {
				last = -1
			}
			if i, found := ix.Find(z); i != last || found != (last >= 0) {
				t.Fatalf("Find(%v) gave %d among %v, %+v", z, i, edges, r)
			}
		}
		require.Equal(t, len(edges), ix.Len())
		require.Equal(t, []T{edges[0], edges[len(edges)-1]}, []T{ix.Edge(0), ix.Edge(len(edges) - 1)})
		if all && (i == 0 || i == len(edges)%8) {
			for ix := range everyIntIndex(t, edges, r.options(opts...)...) {
				requireContract(t, ix, zs, expected)
			}
		}
	}
}

func testIntegers[T Integer](t *testing.T) {
	t.Parallel()
	r := shapes.Rand(1)
	least, most := number.Bottom[T](), number.Top[T]()
	for _, edges := range [][]T{{least}, {most}, {least, least, least}, {most, most, most}, {least, most}, {least, least, most, most}} {
		checkIntegers(t, edges, true)
	}
	for _, s := range shapes.AllInts() {
		for _, n := range sizes([]int{300}, 13, 5001) {
			checkIntegers(t, shapes.IntEdges[T](s, n, r), true)
		}
	}
	for round := range slices.Max(sizes([]int{12}, 100)) {
		edges := make([]T, 1+r.IntN(1<<r.IntN(8)))
		for i := range edges { // at the ends, in the middle, anywhere, and crowded around one of those
			edges[i] = []T{least, most, 0, most / 2, T(r.Uint64())}[(round+r.IntN(1+round%5))%5] + T(r.IntN(1+round%3*40))
		}
		slices.Sort(edges)
		checkIntegers(t, edges, round%2 == 0)
		checkIntegers(t, edges, false, WithMemoryLimit(len(mem.Bytes(edges))))
	}
}

func TestIntegers(t *testing.T) {
	t.Run("int8", testIntegers[int8])
	t.Run("uint16", testIntegers[uint16])
	t.Run("int32", testIntegers[int32])
	t.Run("uint32", testIntegers[uint32])
	t.Run("Duration", testIntegers[time.Duration])
	t.Run("uint64", testIntegers[uint64])
}

func TestIntegersThatShareAFloat(t *testing.T) {
	edges := []int64{math.MinInt64, math.MinInt64 + 1}
	for i := range int64(100) {
		edges = append(edges, 1<<62+i)
	}
	checkIntegers(t, edges, true)
	ix, err := NewInt(edges[2:], WithAlgorithm(Uniform))
	require.NoError(t, err, "the origin keeps them apart")
	assert.Equal(t, 25, ix.Search(1<<62+25))
	_, err = NewInt([]int64{math.MinInt64, -6e18, 0, 3e18, 6e18, math.MaxInt64}, WithAlgorithm(Direct), WithClamp())
	require.NoError(t, err, "over more than half of the range too")
}

// The other tests pass over refusals. On equal steps, integers are refused no more than float64 is.
func TestIntegersHaveEveryAlgorithm(t *testing.T) {
	var floats, bytes, hashes []Info
	note := func(all *[]Info, info Info) { *all = append(*all, Info{Algorithm: info.Algorithm, ISA: info.ISA}) }
	for ix := range everyIndex(t, []float64{0, 9, 18, 27}) {
		note(&floats, ix.Info())
	}
	for ix := range everyIntIndex(t, []uint8{0, 9, 18, 27}) {
		note(&bytes, ix.Info())
	}
	for ix := range everyIntIndex(t, []uint64{0, 9, 18, 27}) {
		note(&hashes, ix.Info())
		if slices.Contains([]Algorithm{Offset, Eytzinger, Register, Tree, Fingerprint}, ix.Info().Algorithm) {
			assert.Equal(t, ix.Info().ISA != Portable, tableOf[uint64](ix) != nil, describe[uint64](ix))
		}
	}
	byName := len(ISAs()) // from where Auto's end
	assert.Equal(t, floats[byName:], bytes[byName:])
	assert.Equal(t, floats[byName:], hashes[byName:])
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
		require.ErrorIs(t, err, ErrInfeasible, "a kernel needs a wider copy")
	}
	for _, limit := range []int{6, 29, 30, 100} {
		ix, err := NewInt([]int16{1, 2, 9}, WithMemoryLimit(limit))
		require.NoError(t, err)
		assert.True(t, ix.Info().Bytes >= 6 && ix.Info().Bytes <= limit, "%d bytes under %d", ix.Info().Bytes, limit)
	}
	assert.PanicsWithValue(t, "fbs: use of an IntIndex that NewInt did not build", func() { new(IntIndex[int]).Search(0) })
}
