// With -asan, the compiler moves to the heap whatever passes through an unsafe.Pointer.
//go:build !asan

package fbs_test

import (
	"net/netip"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/hist"
	"github.com/fbs/fbs/internal/shapes"
	"github.com/fbs/fbs/interp"
	"github.com/fbs/fbs/quantize"
)

func TestSearchesAllocateNothing(t *testing.T) {
	long, answers := make([]float32, 1000), make([]int32, 1000)
	for _, edges := range [][]float32{{1, 2, 3, 5, 8}, {0, 1, 1, 1, 1, 1, 1, 2, 3}} {
		for _, a := range fbs.Algorithms() {
			for _, isa := range fbs.ISAs() {
				ix, err := fbs.New(edges, fbs.WithAlgorithm(a), fbs.WithISA(isa))
				if err != nil {
					continue
				}
				assert.Zero(t, testing.AllocsPerRun(3, func() {
					var dst [100]int32 // these two must stay on the stack
					var zs [100]float32
					ix.Search(1)
					ix.Find(1)
					ix.SearchBatch(dst[:], zs[:3])
					ix.SearchBatch(dst[:], zs[:])
					ix.SearchParallel(answers, long, 4)
					fbs.SearchSorted(dst[:], edges, zs[:3])
					fbs.SearchSorted(dst[:], zs[:9], zs[:])
					fbs.SearchSorted(answers, zs[:9], long)
				}), ix.Info().Reason)
			}
		}
	}
}

func TestJobsAllocateNothing(t *testing.T) {
	edges, zs, codes := []float64{0, 1, 5}, make([]float64, 3000), make([]uint8, 3000)
	h, err := hist.New(edges)
	require.NoError(t, err)
	curve, err := interp.NewCubic(edges, edges)
	require.NoError(t, err)
	book, err := quantize.New(edges)
	require.NoError(t, err)
	shared, err := hist.NewAtomic(edges)
	require.NoError(t, err)
	cube := [][]float64{edges, edges, edges}
	points, err := hist.NewGrid(cube)
	require.NoError(t, err)
	table, err := interp.NewGrid(cube, zs[:27])
	require.NoError(t, err)
	ints, err := fbs.NewInt([]uint8{1, 2, 9})
	require.NoError(t, err)
	words, err := fbs.NewFunc([]string{"a", "shared prefix 1", "shared prefix 2"}, fbs.StringPrefix, strings.Compare)
	require.NoError(t, err)
	assert.Zero(t, testing.AllocsPerRun(3, func() {
		var dst, queries [100]int32
		var texts [100]string
		words.Search("shared prefix 1")
		words.Find("shared prefix 1")
		words.SearchBatch(dst[:], texts[:])
		words.SearchBatch(dst[:], texts[:3])
		fbs.SearchSortedInt(dst[:], queries[:9], queries[:])
		fbs.SearchSortedInt(dst[:], queries[:9], dst[:5])
		h.AddN(1, 2)
		ints.SearchBatch(dst[:], codes[:100])
		shared.Add(1)
		shared.AddN(1, 2)
		points.Add(1, 2, 3)
		points.AddBatch(zs, zs, zs)
		points.AddWeighted(zs, zs, zs, zs)
		table.Predict(1, 2, 3)
		table.PredictBatch(zs, zs, zs, zs)
		h.Add(1)
		h.AddBatch(zs)
		h.AddWeighted(zs, zs)
		curve.PredictBatch(zs, zs)
		book.Decode(zs, book.Encode(codes, zs))
	}))
}

func TestStringSearchesAllocateNothing(t *testing.T) {
	texts := shapes.StringEdges(shapes.Encoded, 2000, shapes.Rand(1))
	var edges [][]byte
	for _, text := range texts {
		edges = append(edges, []byte(text))
	}
	bytes, words, addr := must(fbs.NewString(edges)), must(fbs.NewString(texts)), netip.MustParseAddr("192.0.2.1")
	assert.Zero(t, testing.AllocsPerRun(3, func() {
		var dst [100]int32
		var zs [100][]byte
		b := addr.As16()
		for k := range zs {
			zs[k] = b[:]
		}
		bytes.Search(b[:])
		bytes.Find(b[:])
		bytes.SearchBatch(dst[:], zs[:])
		bytes.SearchBatch(dst[:], zs[:3])
		words.Search(string(b[:]))
		words.SearchBatch(dst[:], texts[:100])
		words.Edge(7)
	}))
}
