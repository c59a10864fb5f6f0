package main

import (
	"encoding/binary"
	"fmt"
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
	funcRow("IPv6 networks", mapped(bursts, func(x uint64) netip.Addr {
		var bytes [16]byte
		binary.BigEndian.PutUint64(bytes[:], x)
		return netip.AddrFrom16(bytes)
	}), func(a netip.Addr) uint64 {
		bytes := a.As16()
		return binary.BigEndian.Uint64(bytes[:])
	}, netip.Addr.Compare)
	funcRow("times", mapped(bursts, func(x uint64) time.Time { return time.Unix(0, int64(x)) }), time.Time.UnixMicro, time.Time.Compare)
	funcRow("words", words(), fbs.StringPrefix, strings.Compare)
	funcRow("paths with one prefix", mapped(words(), func(s string) string { return "/var/lib/" + s }), fbs.StringPrefix, strings.Compare)
}

func mapped[From, To any](values []From, f func(From) To) (results []To) {
	for _, x := range values {
		results = append(results, f(x))
	}
	return results
}

// funcRow searches for edges that are picked with equal odds.
func funcRow[E any, P fbs.Integer](name string, edges []E, prefix func(E) P, cmp func(a, b E) int) {
	ix, r := must(fbs.NewFunc(edges, prefix, cmp)), shapes.Rand(2)
	zs, dst := make([]E, values), make([]int32, values)
	for k := range zs {
		zs[k] = edges[r.IntN(len(edges))]
	}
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
