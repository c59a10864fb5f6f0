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

// addresses times the manual's recipes for IPv6 ranges, on networks and on small ranges that share their top half.
func addresses() {
	fmt.Println("| edges | bisecting two integers | `NewString` | `NewFunc` |\n|---|--:|--:|--:|")
	for _, c := range []struct {
		name             string
		networks, within int
	}{{"50,000 IPv6 networks", 50_000, 0}, {"700,000 IPv6 networks", 700_000, 0}, {"700,000, with 300,000 in one /64", 400_000, 300_000}} {
		edges := mapped(drawKeys(shapes.Bursts, c.networks), func(x uint64) halves { return halves{x, 0} })
		crowded := edges[c.networks/2].top
		edges = slices.Insert(edges, c.networks/2+1, mapped(drawKeys(shapes.Bursts, c.within), func(x uint64) halves { return halves{crowded, x} })...)
		r, zs := shapes.Rand(2), make([]netip.Addr, 4*values) // The edges that so many touch outgrow the second-level cache.
		for k := range zs {
			first := edges[r.IntN(len(edges))]
			zs[k] = halves{first.top, first.bottom + 1}.addr()
		}
		addressRow(c.name, edges, zs)
	}
}

func addressRow(name string, edges []halves, zs []netip.Addr) {
	addrs := mapped(edges, halves.addr)
	byBytes := must(fbs.NewString(mapped(addrs, netip.Addr.AsSlice)))
	byPrefix := must(fbs.NewFunc(addrs, addrPrefix, netip.Addr.Compare))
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
