package main

import (
	"fmt"
	"math"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/shapes"
)

func funcs() {
	fmt.Println("| edges | `slices.BinarySearchFunc` | `Search` | `SearchBatch` |\n|---|--:|--:|--:|")
	bursts := drawKeys(shapes.Bursts, 50_000)
	between := shapes.IntQueries(bursts, values, shapes.Rand(2))
	toAddr := func(x uint64) netip.Addr { return halves{x, 0}.addr() }
	toTime := func(x uint64) time.Time { return time.Unix(0, int64(x)) }
	funcRow("IPv6 networks", mapped(bursts, toAddr), mapped(between, toAddr), addrPrefix, netip.Addr.Compare)
	funcRow("`time.Time` values", mapped(bursts, toTime), mapped(between, toTime), timePrefix, time.Time.Compare)
}

// addrPrefix and timePrefix are the prefixes of example_func_test.go, which cannot be imported. Change them together.
func addrPrefix(a netip.Addr) uint64 {
	switch h := halvesOf(a); {
	case !a.IsValid():
		return 0
	case a.Is4():
		return uint64(uint32(h.bottom))
	default:
		return max(h.top, 1<<32)
	}
}

var earliest, latest = time.UnixMicro(math.MinInt64), time.UnixMicro(math.MaxInt64)

func timePrefix(t time.Time) int64 {
	switch {
	case t.Before(earliest):
		return math.MinInt64
	case t.After(latest):
		return math.MaxInt64
	}
	return t.UnixMicro()
}

// byteKeys times NewString, with queries that each equal an edge.
func byteKeys() {
	fmt.Println("| edges | `slices.BinarySearch` | `NewFunc`'s `Search` | `Search` | `SearchBatch` | bytes an edge |\n|---|--:|--:|--:|--:|--:|")
	stringRow("spelled-out database keys", shapes.StringEdges(shapes.Named, 50_000, shapes.Rand(1)))
	stringRow("encoded database keys", shapes.StringEdges(shapes.Encoded, 50_000, shapes.Rand(1)))
	stringRow("words", words())
	stringRow("file paths", sourcePaths())
	stringRow("forking paths", slices.Compact(shapes.StringEdges(shapes.Forking, 50_000, shapes.Rand(1))))
}

func stringRow(name string, edges []string) {
	r, zs, dst := shapes.Rand(2), make([]string, values), make([]int32, values)
	for k := range zs {
		zs[k] = strings.Clone(edges[r.IntN(len(edges))])
	}
	byPrefix, ix := must(fbs.NewFunc(edges, fbs.StringPrefix, strings.Compare)), must(fbs.NewString(edges))
	t := race(values, func() { binarySearch(edges)(dst, zs) }, func() {
		for k, z := range zs {
			dst[k] = int32(byPrefix.Search(z))
		}
	}, func() {
		for k, z := range zs {
			dst[k] = int32(ix.Search(z))
		}
	}, func() { ix.SearchBatch(dst, zs) })
	fmt.Printf("| %s %s | %.0f | %s | %s | %s | %d |\n", withCommas(len(edges)), name, t[0], beside(t[1], t[0]), beside(t[2], t[0]), beside(t[3], t[0]),
		(ix.Info().Bytes-len(strings.Join(edges, "")))/len(edges))
}

func mapped[From, To any](values []From, f func(From) To) (results []To) {
	for _, x := range values {
		results = append(results, f(x))
	}
	return results
}

func funcRow[E any, P fbs.Integer](name string, edges, zs []E, prefix func(E) P, cmp func(a, b E) int) {
	ix, dst := must(fbs.NewFunc(edges, prefix, cmp)), make([]int32, values)
	t := race(values, func() {
		for k, z := range zs {
			i, _ := slices.BinarySearchFunc(edges, z, cmp)
			dst[k] = int32(i)
		}
	}, func() {
		for k, z := range zs {
			dst[k] = int32(ix.Search(z))
		}
	}, func() { ix.SearchBatch(dst, zs) })
	fmt.Printf("| %s %s | %.0f | %s | %s |\n", withCommas(len(edges)), name, t[0], beside(t[1], t[0]), beside(t[2], t[0]))
}
