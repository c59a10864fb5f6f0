package fbs_test

import (
	"cmp"
	"fmt"
	"slices"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/shapes"
	"github.com/fbs/fbs/interp"
	"github.com/fbs/fbs/quantize"
)

func must[V any](v V, err error) V {
	if err != nil {
		panic(err)
	}
	return v
}

// checkOverlaps runs a batch with dst at many offsets from its inputs. It must give the results that it gives
// apart, or panic about the overlap. It may only do that if dst starts later, or has wider items.
func checkOverlaps[D, S number.Any](t *testing.T, name string, inputs []S, batch func(dst []D, inputs []S) []D) {
	want, n := batch(nil, inputs), len(inputs)
	for _, words := range []int{-n, -n / 4, -150, -1, 0, 1, 150, n} {
		if words < -n || words > n {
			continue
		}
		memory := make([]uint64, 3*n)
		shared := unsafe.Slice((*S)(unsafe.Pointer(&memory[n])), n)
		dst := unsafe.Slice((*D)(unsafe.Pointer(&memory[n+words])), n)
		copy(shared, inputs)
		func() {
			defer func() {
				if cause := recover(); cause != nil {
					assert.Contains(t, fmt.Sprint(cause), "overlap", name)
					assert.True(t, words != n && words != -n && (words > 0 || number.Size[D]() > number.Size[S]()), "%s panics at %d", name, words)
				}
			}()
			assert.True(t, slices.Equal(want, batch(dst, shared)), "%s of %d, with dst %d words on", name, n, words)
		}()
	}
}

func TestOverlappingBatches(t *testing.T) {
	r := shapes.Rand(1)
	edges := shapes.Edges[float64](shapes.Clustered, 200, r)
	narrow, whole := shapes.Convert[float32](edges), shapes.Convert[int32](edges)
	for _, isa := range fbs.ISAs() {
		t.Setenv("FBS_ISA", isa.String())
		book, table := must(quantize.New(narrow)), must(interp.NewGrid([][]float64{edges}, edges))
		for _, n := range []int{8, 64, 5000} {
			zs := shapes.Queries(edges, n, r)
			for _, a := range []fbs.Option{nil, fbs.WithAlgorithm(fbs.Tree), fbs.WithAlgorithm(fbs.BinadeWindow)} {
				checkOverlaps(t, "int32", shapes.Convert[int32](zs), must(fbs.NewInt(whole, a)).SearchBatch)
				checkOverlaps(t, "float64", zs, must(fbs.New(edges, a)).SearchBatch)
			}
			checkOverlaps(t, "NewFunc", shapes.Convert[int32](zs), must(fbs.NewFunc(whole, func(x int32) int32 { return x / 9 }, cmp.Compare)).SearchBatch)
			checkOverlaps(t, "SearchSortedInt", shapes.Convert[int32](zs), func(dst, zs []int32) []int32 { return fbs.SearchSortedInt(dst, whole, zs) })
			checkOverlaps(t, "int16", shapes.Convert[int16](zs), must(fbs.NewInt([]int16{1, 50, 900})).SearchBatch)
			checkOverlaps(t, "SearchSorted", shapes.Convert[float32](zs), func(dst []int32, zs []float32) []int32 { return fbs.SearchSorted(dst, narrow, zs) })
			checkOverlaps(t, "Encode", shapes.Convert[float32](zs), book.Encode)
			checkOverlaps(t, "Decode", shapes.Convert[uint8](shapes.Queries([]float64{0, 199}, n, r)), book.Decode)
			checkOverlaps(t, "a curve", zs, must(interp.NewLinear(edges, edges)).PredictBatch)
			checkOverlaps(t, "a table", zs, func(dst, zs []float64) []float64 { return table.PredictBatch(dst, zs) })
		}
	}
	ix := must(fbs.New(narrow))
	checkOverlaps(t, "SearchParallel", shapes.Queries(narrow, 2*index.MinShare, r), func(dst []int32, zs []float32) []int32 { return ix.SearchParallel(dst, zs, 2) })
	assert.PanicsWithValue(t, "fbs: SearchSorted got a dst that would overlap the edges", func() {
		fbs.SearchSorted(unsafe.Slice((*int32)(unsafe.Pointer(&narrow[0])), 9), narrow, make([]float32, 9))
	})
}

func TestBatchInPlace(t *testing.T) {
	var edges []int32
	for x := int32(1000); x <= 100_000; x += 1000 {
		edges = append(edges, x)
	}
	for _, isa := range fbs.ISAs() {
		zs := slices.Repeat([]int32{54613}, 64)
		require.Equal(t, slices.Repeat([]int32{53}, 64), must(fbs.NewInt(edges, fbs.WithISA(isa))).SearchBatch(zs, zs), isa)
	}
}
