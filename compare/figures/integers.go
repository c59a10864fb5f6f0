package main

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/shapes"
)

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

// A keySet is a row of the tables of integers.
type keySet struct {
	name  string
	edges []uint64
}

func drawKeys(s shapes.IntShape, n int) []uint64 {
	return shapes.IntEdges[uint64](s, n, shapes.Rand(1))
}

// oneByOne returns a user's loop of Search. If the compiler inlined oneByOne, it would copy the function literal
// and inline nothing into the copy.
//
//go:noinline
func oneByOne(ix *fbs.IntIndex[uint64]) func([]int32, []uint64) {
	return func(dst []int32, zs []uint64) {
		for k, z := range zs {
			dst[k] = int32(ix.Search(z))
		}
	}
}

func integers() {
	fmt.Println("| edges | `slices.BinarySearch` | radix table | `Search` | `SearchBatch` | on edges | bytes an edge |\n|---|--:|--:|--:|--:|--:|--:|")
	for _, set := range append(realKeys(),
		keySet{"12 durations", []uint64{0, 1e6, 5e6, 1e7, 25e6, 5e7, 1e8, 25e7, 5e8, 1e9, 5e9, 1e10}},
		keySet{"4,096 hashes", drawKeys(shapes.Hashes, 4096)},
		keySet{"a million hashes", drawKeys(shapes.Hashes, 1e6)},
		keySet{"ten million hashes", drawKeys(shapes.Hashes, 1e7)},
		keySet{"20,000 timestamps in bursts", drawKeys(shapes.Bursts, 20_000)},
		keySet{"a million timestamps in bursts", drawKeys(shapes.Bursts, 1e6)},
		keySet{"a million that cluster at every scale", drawKeys(shapes.Nested, 1e6)},
	) {
		edges := set.edges
		ix, zs := must(fbs.NewInt(edges)), shapes.IntQueries(edges, pool, shapes.Rand(2))
		batch := func(dst []int32, zs []uint64) { ix.SearchBatch(dst, zs) }
		t := race(values, inTurns(zs, binarySearch(edges)), inTurns(zs, radixTable(edges)), inTurns(zs, oneByOne(ix)),
			inTurns(zs, batch), inTurns(onEdges(edges, ix.SearchBatch(nil, zs)), batch))
		fmt.Printf("| %s | %.0f | %.0f | %s | %s | %s | %d |\n", set.name, t[0], t[1], beside(t[2], t[0]), beside(t[3], t[0]), nanos(t[4]), ix.Info().Bytes/len(edges))
	}
}

// easyQueries compares single searches on the queries that suit a binary search best.
func easyQueries() {
	fmt.Println("| edges | queries | `slices.BinarySearch` | `Search` |\n|---|---|--:|--:|")
	const hotKeys = 8
	for _, set := range []keySet{realKeys()[1], {"a million timestamps in bursts", drawKeys(shapes.Bursts, 1e6)}} {
		ix, zs := must(fbs.NewInt(set.edges)), shapes.IntQueries(set.edges, pool, shapes.Rand(2))
		row := func(name string, zs []uint64) {
			t := race(values, inTurns(zs, binarySearch(set.edges)), inTurns(zs, oneByOne(ix)))
			fmt.Printf("| %s | %s | %.0f | %s |\n", set.name, name, t[0], beside(t[1], t[0]))
		}
		row("sorted", slices.Sorted(slices.Values(zs)))
		row("the same eight in turn", slices.Repeat(zs[:hotKeys], values/hotKeys))
	}
}
