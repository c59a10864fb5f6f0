package fbs

import (
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/shapes"
)

func TestSearchParallel(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	edges := shapes.Edges[float32](shapes.Log, 300, shapes.Rand(1))
	zs := shapes.Queries(edges, 4*index.MinShare+5, shapes.Rand(2))
	ix, expected := must(t, edges), wantAll(edges, rules{}, zs)
	for _, workers := range []int{-1, 0, 1, 3, 1 << 30} {
		for _, m := range []int{0, 5, 2*index.MinShare - 1, 2 * index.MinShare, len(zs)} {
			requireAnswers(t, ix, "SearchParallel", zs, ix.SearchParallel(nil, zs[:m], workers), expected[:m])
		}
	}
}

// Goroutines share each index while the collector runs, and search buffers on stacks that move.
func TestSharedIndexUnderCollection(t *testing.T) {
	edges := shapes.Edges[float64](shapes.Paper, 15, shapes.Rand(1))
	zs := shapes.Queries(edges, 2*index.MinShare, shapes.Rand(2))
	expected := wantAll(edges, rules{}, zs)
	for ix := range everyIndex(t, edges) {
		if testing.Short() && ix.Info().Algorithm != Register {
			continue
		}
		var searchers sync.WaitGroup
		for range 3 {
			searchers.Add(1)
			go func() {
				defer searchers.Done()
				assert.True(t, searchWhileStackGrows(ix, zs, expected, 100), describe(ix))
				assert.True(t, slices.Equal(expected, ix.SearchParallel(nil, zs, 2)), describe(ix))
			}()
		}
		runtime.GC()
		searchers.Wait()
	}
}

func searchWhileStackGrows(ix *Index[float64], zs []float64, expected []int32, m int) bool {
	var dst [100]int32
	var queries [100]float64
	copy(queries[:], zs)
	return m == 0 || slices.Equal(ix.SearchBatch(dst[:], queries[:m]), expected[:m]) &&
		searchWhileStackGrows(ix, zs, expected, m-1)
}
