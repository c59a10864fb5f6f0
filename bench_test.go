package fbs

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/shapes"
)

// Names are key=value pairs, so that benchstat can pivot on them: -col /isa, for one.

const benchQueries = 1 << 16

func reportRate(b *testing.B, queries int) {
	b.ReportMetric(float64(b.N)*float64(queries)/b.Elapsed().Seconds()/1e6, "Mqueries/s")
}

// forGrids runs bench on a few sizes of each shape.
func forGrids[T Float](b *testing.B, bench func(b *testing.B, edges, zs []T)) {
	for _, s := range shapes.All() {
		for _, n := range []int{15, 255, 4095, 65535, 1048575} {
			b.Run(fmt.Sprintf("type=%T/shape=%s/edges=%d", T(0), s.Name, n), func(b *testing.B) {
				edges := shapes.Edges[T](s, n, shapes.Rand(1))
				bench(b, edges, shapes.Queries(edges, benchQueries, shapes.Rand(2)))
			})
		}
	}
}

func benchBatch[T Float](b *testing.B, edges, zs []T, opts ...Option) {
	ix, err := New(edges, opts...)
	if err != nil {
		b.Skip(err)
	}
	dst := make([]int32, len(zs))
	for b.Loop() {
		ix.SearchBatch(dst, zs)
	}
	reportRate(b, len(zs))
}

func benchISAs[T Float](b *testing.B, edges, zs []T) {
	for _, isa := range ISAs() {
		b.Run("isa="+isa.String(), func(b *testing.B) { benchBatch(b, edges, zs, WithISA(isa)) })
	}
}

func BenchmarkSearchBatch(b *testing.B) {
	forGrids(b, benchISAs[float32])
	forGrids(b, benchISAs[float64])
}

func benchAlgorithms[T Float](b *testing.B, n int) {
	edges := shapes.Edges[T](shapes.Paper, n, shapes.Rand(1))
	zs := shapes.Queries(edges, benchQueries, shapes.Rand(2))
	for _, a := range Algorithms() {
		for _, isa := range ISAs() {
			b.Run(fmt.Sprintf("type=%T/edges=%d/algorithm=%v/isa=%v", T(0), n, a, isa), func(b *testing.B) {
				benchBatch(b, edges, zs, WithAlgorithm(a), WithISA(isa))
			})
		}
	}
}

func BenchmarkAlgorithms(b *testing.B) {
	for _, n := range []int{15, 4095} {
		benchAlgorithms[float32](b, n)
		benchAlgorithms[float64](b, n)
	}
}

func BenchmarkSearch(b *testing.B) {
	forGrids(b, func(b *testing.B, edges, zs []float64) {
		ix, dst := must(b, edges), make([]int32, len(zs))
		benchVias(b, len(zs),
			via{"Search", func() {
				for k, z := range zs {
					dst[k] = int32(ix.Search(z))
				}
			}},
			via{"batches-of-8", func() {
				for k := 0; k < len(zs); k += 8 {
					ix.SearchBatch(dst[k:], zs[k:k+8])
				}
			}},
			via{"SearchSorted", func() { SearchSorted(dst, edges, zs) }},
			viaStandardLibrary(dst, edges, zs))
	})
}

// BenchmarkSearchParallel alternates between one worker and two, so that noise hits both alike.
func BenchmarkSearchParallel(b *testing.B) {
	edges := shapes.Edges[float64](shapes.Log, 4095, shapes.Rand(1))
	ix := must(b, edges)
	for _, m := range []int{1 << 18, 1 << 20, 1 << 24} {
		b.Run(fmt.Sprintf("queries=%d", m), func(b *testing.B) {
			zs, dst := shapes.Queries(edges, m, shapes.Rand(2)), slices.Repeat([]int32{1}, m)
			seconds := func(workers int) float64 {
				start := time.Now()
				for range max((1<<22)/m, 1) {
					ix.SearchParallel(dst, zs, workers)
				}
				return time.Since(start).Seconds()
			}
			var one, two, speedups []float64
			for i := 0; b.Loop(); i++ {
				one, two = append(one, seconds(1)), append(two, seconds(2))
				speedups = append(speedups, one[i]/two[i])
			}
			slices.Sort(speedups)
			b.ReportMetric(speedups[len(speedups)/2], "median-speedup")
			b.ReportMetric(slices.Min(one)/slices.Min(two), "fastest-turns-speedup")
		})
	}
}

// BenchmarkNew's allocated-B/edge counts scratch memory too, so it bounds the peak.
func BenchmarkNew(b *testing.B) {
	for _, s := range shapes.All() {
		for _, n := range []int{15, 10_000, 1_000_000, 10_000_000} {
			b.Run(fmt.Sprintf("shape=%s/edges=%d", s.Name, n), func(b *testing.B) {
				edges := shapes.Edges[float64](s, n, shapes.Rand(1))
				for b.Loop() {
					must(b, edges)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/float64(n), "ns/edge")
				b.ReportMetric(float64(allocated(func() { must(b, edges) }))/float64(n), "allocated-B/edge")
			})
		}
	}
}

// benchVias runs each way to answer that many queries.
func benchVias(b *testing.B, queries int, vias ...via) {
	for _, via := range vias {
		b.Run("via="+via.name, func(b *testing.B) {
			for b.Loop() {
				via.run()
			}
			reportRate(b, queries)
		})
	}
}

type via struct {
	name string
	run  func()
}

func viaStandardLibrary[T number.Any](dst []int32, edges, zs []T) via {
	return via{"slices.BinarySearch", func() {
		for k, z := range zs {
			i, _ := slices.BinarySearch(edges, z)
			dst[k] = int32(i)
		}
	}}
}

// forIntGrids runs bench on a few sizes of each shape of integers.
func forIntGrids[T Integer](b *testing.B, bench func(b *testing.B, edges []T)) {
	for _, s := range shapes.AllInts() {
		for _, n := range []int{12, 4096, 1_000_000} {
			b.Run(fmt.Sprintf("type=%T/shape=%s/edges=%d", T(0), s.Name, n), func(b *testing.B) {
				bench(b, shapes.IntEdges[T](s, n, shapes.Rand(1)))
			})
		}
	}
}

func benchIntegers[T Integer](b *testing.B, edges []T) {
	ix, err := NewInt(edges)
	require.NoError(b, err)
	zs, dst := shapes.IntQueries(edges, 1<<20, shapes.Rand(2)), make([]int32, 1<<20)
	onKeys := make([]T, len(zs))
	for k, i := range ix.SearchBatch(nil, zs) {
		onKeys[k] = edges[i]
	}
	sorted := slices.Sorted(slices.Values(zs))
	benchVias(b, len(zs),
		via{"Search", func() {
			for k, z := range zs {
				dst[k] = int32(ix.Search(z))
			}
		}},
		via{"SearchBatch", func() { ix.SearchBatch(dst, zs) }},
		via{"SearchBatch-on-keys", func() { ix.SearchBatch(dst, onKeys) }},
		via{"SearchBatch-sorted", func() { ix.SearchBatch(dst, sorted) }},
		viaStandardLibrary(dst, edges, zs))
}

func BenchmarkIntegers(b *testing.B) {
	forIntGrids(b, benchIntegers[uint32])
	forIntGrids(b, benchIntegers[int64])
}

// forRealKeys runs bench on keys from Go's Unicode tables, which crowd at several scales as most real keys do.
func forRealKeys(b *testing.B, bench func(b *testing.B, edges []rune)) {
	b.Run("keys=categories", func(b *testing.B) { bench(b, shapes.UnicodeCategories()) })
	b.Run("keys=scripts", func(b *testing.B) { bench(b, shapes.UnicodeScripts()) })
}

func BenchmarkRealKeys(b *testing.B) { forRealKeys(b, benchIntegers[rune]) }

func benchNewInt[T Integer](b *testing.B, edges []T) {
	for b.Loop() {
		if _, err := NewInt(edges); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/float64(len(edges)), "ns/edge")
}

func BenchmarkNewInt(b *testing.B) {
	forIntGrids(b, benchNewInt[uint64])
	forRealKeys(b, benchNewInt[rune])
}
