package main

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/shapes"
)

// pool is how many queries a large index takes in turn, so that no cache can learn them.
const pool = 1 << 22

// inTurns returns a rival that searches the next values of zs each time.
func inTurns[T cmp.Ordered](zs []T, search func(dst []int32, zs []T)) func() {
	dst, from := make([]int32, values), 0
	return func() {
		from = (from + values) % len(zs)
		search(dst, zs[from:from+values])
	}
}

func binarySearch[T cmp.Ordered](edges []T) func([]int32, []T) {
	return func(dst []int32, zs []T) {
		for k, z := range zs {
			i, _ := slices.BinarySearch(edges, z)
			dst[k] = int32(i)
		}
	}
}

// radixTable is what one would write by hand: a table over the top bits, with about two keys an entry,
// and a binary search within. It takes only queries among the keys.
func radixTable(keys []uint64) func([]int32, []uint64) {
	first, span := keys[0], keys[len(keys)-1]-keys[0]
	shift := max(bits.Len64(span)-bits.Len(uint(len(keys)/2)), 0) & 63
	firsts := make([]uint32, span>>shift+2)
	for entry, i := 0, 0; entry < len(firsts); entry++ {
		for i < len(keys) && (keys[i]-first)>>shift < uint64(entry) {
			i++
		}
		firsts[entry] = uint32(i)
	}
	return func(dst []int32, zs []uint64) {
		for k, z := range zs {
			entry := (z - first) >> shift
			low, high := firsts[entry], firsts[entry+1]
			for low < high {
				if middle := (low + high) / 2; z < keys[middle] {
					high = middle
				} else {
					low = middle + 1
				}
			}
			dst[k] = int32(low) - 1
		}
	}
}

// onEdges returns the edge of each answer.
func onEdges[T cmp.Ordered](edges []T, answers []int32) []T {
	zs := make([]T, len(answers))
	for k, i := range answers {
		zs[k] = edges[i]
	}
	return zs
}

func integers() {
	fmt.Println("| edges | `slices.BinarySearch` | radix table | `Search` | `SearchBatch` | on edges | bytes an edge |\n|---|--:|--:|--:|--:|--:|--:|")
	draw := func(s shapes.IntShape, n int) []uint64 { return shapes.IntEdges[uint64](s, n, shapes.Rand(1)) }
	integerRow("12 durations", []uint64{0, 1e6, 5e6, 1e7, 25e6, 5e7, 1e8, 25e7, 5e8, 1e9, 5e9, 1e10})
	integerRow("4,096 hashes", draw(shapes.Hashes, 4096))
	integerRow("a million hashes", draw(shapes.Hashes, 1e6))
	integerRow("ten million hashes", draw(shapes.Hashes, 1e7))
	integerRow("20,000 timestamps in bursts", draw(shapes.Bursts, 20_000))
	integerRow("a million timestamps in bursts", draw(shapes.Bursts, 1e6))
}

func integerRow(name string, edges []uint64) {
	ix, zs := must(fbs.NewInt(edges)), shapes.IntQueries(edges, pool, shapes.Rand(2))
	batch := func(dst []int32, zs []uint64) { ix.SearchBatch(dst, zs) }
	t := race(values, inTurns(zs, binarySearch(edges)), inTurns(zs, radixTable(edges)), inTurns(zs, func(dst []int32, zs []uint64) {
		for k, z := range zs {
			dst[k] = int32(ix.Search(z))
		}
	}), inTurns(zs, batch), inTurns(onEdges(edges, ix.SearchBatch(nil, zs)), batch))
	fmt.Printf("| %s | %.0f | %.0f | %s | %s | %.1f | %d |\n", name, t[0], t[1], beside(t[2], t[0]), beside(t[3], t[0]), t[4], ix.Info().Bytes/len(edges))
}

func large() {
	fmt.Println("| edges | `slices.BinarySearch` | `Search` | `SearchBatch` | on edges | sorted | portable | bytes an edge |\n|---|--:|--:|--:|--:|--:|--:|--:|")
	for _, millions := range []int{2, 16} {
		for _, s := range []shapes.Shape{shapes.Paper, shapes.Clustered} {
			edges := shapes.Edges[float64](s, millions*1e6, shapes.Rand(1))
			ix, portable, zs := must(fbs.New(edges)), must(fbs.New(edges, fbs.WithISA(fbs.Portable))), shapes.Queries(edges, pool, shapes.Rand(2))
			batch := func(dst []int32, zs []float64) { ix.SearchBatch(dst, zs) }
			t := race(values, inTurns(zs, binarySearch(edges)), inTurns(zs, func(dst []int32, zs []float64) {
				for k, z := range zs {
					dst[k] = int32(ix.Search(z))
				}
			}), inTurns(zs, batch), inTurns(onEdges(edges, ix.SearchBatch(nil, zs)), batch), inTurns(slices.Sorted(slices.Values(zs)), batch),
				inTurns(zs, func(dst []int32, zs []float64) { portable.SearchBatch(dst, zs) }))
			fmt.Printf("| %d million, %s | %.0f | %s | %s | %.1f | %.1f | %.1f | %d |\n",
				millions, s.Name, t[0], beside(t[1], t[0]), beside(t[2], t[0]), t[3], t[4], t[5], ix.Info().Bytes/len(edges))
		}
	}
}
