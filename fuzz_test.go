package fbs

import (
	"encoding/binary"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/shapes"
	"github.com/fbs/fbs/internal/trie"
)

// The bits of FuzzNew's flags, above the three of the rules.
const (
	fuzzFloat64 = 8 << iota
	fuzzSort    // sort the edges and drop NaNs
	fuzzSteps   // each byte is a step between edges, as a power of two of ulps, which makes clusters
	fuzzLimit   // use the memory limit
)

func FuzzNew(f *testing.F) {
	for i, s := range shapes.All() {
		f.Add(slices.Clone(mem.Bytes(shapes.Edges[float32](s, 40, shapes.Rand(1)))), uint8(i%8), int32(0))
		f.Add(slices.Clone(mem.Bytes(shapes.Edges[float64](s, 20, shapes.Rand(1)))), uint8(fuzzFloat64|fuzzLimit|i%8), int32(900))
	}
	f.Add(mem.Bytes(shapes.Specials[float32]()), uint8(fuzzSort|1), int32(0))
	f.Add(mem.Bytes(shapes.Specials[float64]()), uint8(fuzzFloat64), int32(0))
	f.Add(slices.Repeat([]byte("steps\x00\x00\x01"), 30), uint8(fuzzSteps), int32(0))
	f.Fuzz(func(t *testing.T, data []byte, flags uint8, limit int32) {
		if flags&fuzzFloat64 != 0 {
			fuzzNew[float64](t, data, flags, int(limit%(1<<18)))
		} else {
			fuzzNew[float32](t, data, flags, int(limit%(1<<18)))
		}
	})
}

func fuzzEdges[T number.Any](data []byte, flags uint8) (edges []T) {
	size := number.Size[T]()
	for ; len(data) >= size && len(edges) < 400; data = data[size:] {
		var word [8]byte
		copy(word[:], data[:size])
		bits := binary.LittleEndian.Uint64(word[:])
		edges = append(edges, number.FromBits[T](bits))
		if flags&fuzzSteps != 0 {
			for _, step := range data[size:min(len(data), 400)] {
				bits += uint64(1) << (int(step) % (8 * size)) >> 1
				edges = append(edges, number.FromBits[T](bits))
			}
			break
		}
	}
	if flags&(fuzzSort|fuzzSteps) != 0 {
		edges = slices.DeleteFunc(edges, number.IsNaN)
		slices.Sort(edges)
	}
	return edges
}

func fuzzNew[T Float](t *testing.T, data []byte, flags uint8, limit int) {
	edges, r := fuzzEdges[T](data, flags), allRules(2)[flags%8]
	if flags&fuzzLimit == 0 {
		limit = 64*len(edges) + 64<<10
	}
	opts := r.options(WithMemoryLimit(limit))
	_, err := New(edges, opts...)
	for _, bad := range []struct {
		is   bool
		kind error
	}{
		{slices.ContainsFunc(edges, number.IsNaN), ErrNaN},
		{!slices.IsSorted(edges), ErrUnsorted},
		{len(edges) < 1+number.Bit[int](r.ClosedEnds || r.Clamp), ErrTooFewEdges},
		{limit < len(edges)*number.Size[T](), ErrInfeasible},
	} {
		if bad.is {
			require.ErrorIs(t, err, bad.kind)
			require.Len(t, SearchSorted(nil, edges, shapes.Specials[T]()), 16)
			return
		}
	}
	zs := append(shapes.Probes(edges, len(edges)), fuzzEdges[T](data, 0)...)
	require.Equal(t, wantAll(edges, rules{}, zs), SearchSorted(nil, edges, zs))
	expected := wantAll(edges, r, zs)
	for ix := range everyIndex(t, edges, opts...) {
		require.LessOrEqual(t, ix.Info().Bytes, limit)
		requireContract(t, ix, zs, expected)
	}
	ix := must(t, edges, opts...)
	requireAnswers(t, ix, "SearchParallel", zs, ix.SearchParallel(nil, zs, 0), expected)
	for i, x := range edges {
		last, found := ix.Find(x)
		require.True(t, found && last == want(edges, rules{}, x) && number.Bits(ix.Edge(i)) == number.Bits(x), "edge %d", i)
	}
}

// The bits of FuzzNewInt's flags, above the three of the rules. The next two pick the type.
const (
	fuzzIntSteps = 8 << iota // each byte is a step between edges, as a power of two
	fuzzIntLimit
	fuzzIntType
)

func FuzzNewInt(f *testing.F) {
	for i, s := range shapes.AllInts() {
		f.Add(slices.Clone(mem.Bytes(shapes.IntEdges[uint64](s, 40, shapes.Rand(1)))), uint8(i%8|i%4*fuzzIntType), uint16(0))
	}
	f.Add(slices.Repeat([]byte("steps\x00\x00\x01"), 30), uint8(fuzzIntSteps|fuzzIntLimit), uint16(900))
	f.Fuzz(func(t *testing.T, data []byte, flags uint8, spare uint16) {
		[]func(*testing.T, []byte, uint8, int){
			fuzzNewInt[uint64], fuzzNewInt[int64], fuzzNewInt[uint32], fuzzNewInt[int32],
			fuzzNewInt[uint16], fuzzNewInt[int16], fuzzNewInt[uint8], fuzzNewInt[int8],
		}[flags/fuzzIntType](t, data, flags, int(spare))
	})
}

func fuzzNewInt[T Integer](t *testing.T, data []byte, flags uint8, spare int) {
	kind := uint8(fuzzSort)
	if flags&fuzzIntSteps != 0 {
		kind = fuzzSteps
	}
	edges, r := fuzzEdges[T](data, kind), allRules(2)[flags%8]
	if len(edges) < 2 {
		return
	}
	limit := 64*len(edges) + 64<<10
	if flags&fuzzIntLimit != 0 { // with room for the copy that a narrow type needs on a kernel
		limit = len(edges)*(number.Size[T]()+laneBytes) + spare
	}
	zs := append(shapes.Probes(edges, len(edges)), fuzzEdges[T](data, 0)...)
	expected := wantAll(edges, r, zs)
	for ix := range everyIntIndex(t, edges, r.options(WithMemoryLimit(limit))...) {
		require.LessOrEqual(t, ix.Info().Bytes, limit)
		requireContract(t, ix, zs, expected)
	}
}

// FuzzNewString cuts its data into keys at each newline. Every other key is an edge, and all are queries.
func FuzzNewString(f *testing.F) {
	for i, s := range shapes.AllStrings() {
		f.Add(strings.Join(shapes.StringEdges(s, 60, shapes.Rand(1)), "\n"), uint8(i), uint16(1<<(3*i)))
	}
	f.Fuzz(func(t *testing.T, data string, flags uint8, spare uint16) {
		var edges []string
		zs, r := strings.Split(data, "\n"), allRules(2)[flags%8]
		for k := 0; k < len(zs); k += 2 {
			edges = append(edges, zs[k])
		}
		if len(edges) < 2 {
			return
		}
		if !slices.IsSorted(edges) {
			_, err := NewString(edges)
			require.ErrorIs(t, err, ErrUnsorted)
			slices.Sort(edges)
		}
		limit := int(trie.CopyBytes(mem.Untype(edges))) + int(spare)
		ix, err := NewString(edges, r.options(WithMemoryLimit(limit))...)
		require.NoError(t, err)
		require.LessOrEqual(t, ix.Info().Bytes, limit)
		zs = append(zs, shapes.DrawStringQueries(edges, 100, shapes.Rand(uint64(flags)))...)
		require.Equal(t, wantAll(edges, r, zs), ix.SearchBatch(nil, zs))
		for _, z := range zs {
			i, _ := ix.Find(z)
			require.Equal(t, []int{want(edges, r, z), wantFound(edges, z)}, []int{ix.Search(z), i}, "%q", z)
		}
	})
}
