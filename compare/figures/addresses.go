package main

import (
	"encoding/binary"
	"fmt"
	"log"
	"net/netip"
	"slices"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/shapes"
)

// halves are an IPv6 address as two integers, which is the quickest form to bisect.
type halves struct{ top, bottom uint64 }

func halvesOf(a netip.Addr) halves {
	b := a.As16()
	return halves{binary.BigEndian.Uint64(b[:8]), binary.BigEndian.Uint64(b[8:])}
}

func (h halves) addr() netip.Addr {
	return netip.AddrFrom16([16]byte(binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(nil, h.top), h.bottom)))
}

// bisectHalves returns the position of the last edge at or before z.
func bisectHalves(edges []halves, z halves) int {
	low, high := 0, len(edges)
	for low < high {
		if mid := int(uint(low+high) / 2); z.top < edges[mid].top || z.top == edges[mid].top && z.bottom < edges[mid].bottom {
			high = mid
		} else {
			low = mid + 1
		}
	}
	return low - 1
}

// addresses times the manual's two recipes for IPv6 ranges, on networks and on small ranges within one network.
func addresses() {
	fmt.Println("| edges | bisecting two integers | `NewString` | `NewFunc` |\n|---|--:|--:|--:|")
	const n, network = 50_000, 0x2001_0db8 << 32
	numbers := drawKeys(shapes.Bursts, n)
	between := shapes.IntQueries(numbers, values, shapes.Rand(2))
	for _, c := range []struct {
		name  string
		place func(uint64) halves
	}{
		{"IPv6 networks", func(x uint64) halves { return halves{x, 0} }},
		{"ranges within one /64", func(x uint64) halves { return halves{network, x} }},
	} {
		addressRow(withCommas(n)+" "+c.name, mapped(numbers, c.place), mapped(mapped(between, c.place), halves.addr))
	}
}

func addressRow(name string, edges []halves, zs []netip.Addr) {
	addrs := mapped(edges, halves.addr)
	byBytes := must(fbs.NewString(mapped(addrs, netip.Addr.AsSlice)))
	byPrefix := must(fbs.NewFunc(addrs, func(a netip.Addr) uint64 { return halvesOf(a).top }, netip.Addr.Compare))
	want, ofBytes, ofPrefix := make([]int, len(zs)), make([]int, len(zs)), make([]int, len(zs))
	t := race(len(zs), func() {
		for k, z := range zs {
			want[k] = bisectHalves(edges, halvesOf(z))
		}
	}, func() {
		for k, z := range zs {
			b := z.As16()
			ofBytes[k] = byBytes.Search(b[:])
		}
	}, func() {
		for k, z := range zs {
			ofPrefix[k] = byPrefix.Search(z)
		}
	})
	if !slices.Equal(ofBytes, want) || !slices.Equal(ofPrefix, want) {
		log.Fatalf("the searches disagree among %s", name)
	}
	fmt.Printf("| %s | %.0f | %s | %s |\n", name, t[0], beside(t[1], t[0]), beside(t[2], t[0]))
}
