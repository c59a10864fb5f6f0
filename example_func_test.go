package fbs_test

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"log"
	"math"
	"net/netip"
	"strings"
	"time"

	"github.com/fbs/fbs"
)

// addrPrefix never decreases in the order of netip.Addr.Compare, which puts every IPv4 address before every IPv6 address.
// IPv4 gets the integers below 2^32, and IPv6 the top half of its address. The few IPv6 networks that would fall among
// IPv4, which are those in ::/32, all get 2^32.
func addrPrefix(a netip.Addr) uint64 {
	if !a.IsValid() {
		return 0
	}
	bytes := a.As16()
	if a.Is4() {
		return uint64(binary.BigEndian.Uint32(bytes[12:]))
	}
	return max(binary.BigEndian.Uint64(bytes[:8]), 1<<32)
}

// plain returns an address as the ranges have it. Compare takes an IPv4-mapped address, such as ::ffff:192.0.2.1,
// for IPv6, and Unmap makes it the IPv4 address that it stands for. A zone would also count in the order.
func plain(a netip.Addr) netip.Addr { return a.Unmap().WithZone("") }

// newSitesByPrefix is the newSites of NewString's example, with a prefix. The index finds the last range that starts at or before
// it, and one comparison tells whether the address lies in the gap after that range. That is right only if no range lies
// within another, so ranges must ascend and must not overlap. Nested networks need a prefix trie.
func newSitesByPrefix(ranges []addrRange) (siteOf func(netip.Addr) string, err error) {
	firsts := make([]netip.Addr, len(ranges))
	for i, r := range ranges {
		switch firsts[i] = plain(r.first); {
		case !r.first.IsValid() || plain(r.last).Less(firsts[i]):
			return nil, fmt.Errorf("%v to %v is not a range", r.first, r.last)
		case i > 0 && !plain(ranges[i-1].last).Less(firsts[i]):
			return nil, fmt.Errorf("the range from %v starts before the one up to %v ends", r.first, ranges[i-1].last)
		}
	}
	ix, err := fbs.NewFunc(firsts, addrPrefix, netip.Addr.Compare, fbs.AllowEmpty())
	if err != nil {
		return nil, err
	}
	return func(a netip.Addr) string {
		if i := ix.Search(plain(a)); i >= 0 && !plain(ranges[i].last).Less(plain(a)) {
			return ranges[i].site
		}
		return "unknown"
	}, nil
}

// This maps ranges of IPv4 and IPv6 addresses to a value. It takes more care than NewString's example, and is quicker on large tables.
func ExampleNewFunc_addresses() {
	addr := netip.MustParseAddr
	siteOf, err := newSitesByPrefix([]addrRange{
		{addr("192.0.2.0"), addr("192.0.2.255"), "Lisbon"},
		{addr("203.0.113.0"), addr("203.0.113.127"), "Osaka"},
		{addr("2001:db8:1::"), addr("2001:db8:1:ffff:ffff:ffff:ffff:ffff"), "Quito"},
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, a := range []string{"192.0.2.7", "::ffff:192.0.2.7", "203.0.113.200", "::1", "2001:db8:1::53"} {
		fmt.Println(a, siteOf(addr(a)))
	}
	_, err = newSitesByPrefix([]addrRange{{addr("10.0.0.0"), addr("10.255.255.255"), "office"}, {addr("10.1.1.1"), addr("10.1.1.1"), "printer"}})
	fmt.Println(err)
	// Output:
	// 192.0.2.7 Lisbon
	// ::ffff:192.0.2.7 Lisbon
	// 203.0.113.200 unknown
	// ::1 unknown
	// 2001:db8:1::53 Quito
	// the range from 10.1.1.1 starts before the one up to 10.255.255.255 ends
}

// Each shard holds the users from its boundary up to the next. For keys that are plain strings, NewString is simpler.
func ExampleNewFunc_structs() {
	type user struct {
		name string
		id   int
	}
	shards, err := fbs.NewFunc([]user{{"", 0}, {"grace", 0}, {"grace", 500}, {"peter", 0}},
		func(u user) uint64 { return fbs.StringPrefix(u.name) },
		func(a, b user) int { return cmp.Or(strings.Compare(a.name, b.name), cmp.Compare(a.id, b.id)) })
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(shards.SearchBatch(nil, []user{{"ada", 7}, {"grace", 7}, {"grace", 700}, {"rosa", 1}}))
	// Output: [0 1 2 3]
}

// These edges share their first eight bytes, so StringPrefix alone would leave the whole search to strings.Compare.
// A better prefix skips what they have in common. It must still order the queries that start differently.
func ExampleStringPrefix() {
	const common = "/var/lib/objects/"
	prefix := func(s string) uint64 {
		if rest, ok := strings.CutPrefix(s, common); ok {
			return fbs.StringPrefix(rest)
		}
		if s < common {
			return 0
		}
		return math.MaxUint64
	}
	ix, err := fbs.NewFunc([]string{common + "00", common + "55", common + "aa"}, prefix, strings.Compare)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(ix.SearchBatch(nil, []string{"/etc/hosts", common + "7f3e", "/var/log"}))
	// Output: [-1 1 2]
}

// earliest and latest bound the times that UnixMicro can count, which are those within 292,000 years of 1970.
var earliest, latest = time.UnixMicro(math.MinInt64), time.UnixMicro(math.MaxInt64)

// timePrefix never decreases, for any Time. UnixMicro alone would overflow on the times that stand for "forever".
func timePrefix(t time.Time) int64 {
	switch {
	case t.Before(earliest):
		return math.MinInt64
	case t.After(latest):
		return math.MaxInt64
	}
	return t.UnixMicro()
}

// Each price holds from its time up to the next.
func ExampleNewFunc_times() {
	day := func(month time.Month, day int) time.Time { return time.Date(2030, month, day, 0, 0, 0, 0, time.UTC) }
	validFrom := []time.Time{{}, day(time.March, 1), day(time.September, 15)}
	prices := []int{100, 110, 125}
	ix, err := fbs.NewFunc(validFrom, timePrefix, func(a, b time.Time) int {
		return a.Round(0).Compare(b) // Round drops a monotonic clock reading, which could disagree with the prefix.
	})
	if err != nil {
		log.Fatal(err)
	}
	forever, never := time.UnixMilli(math.MaxInt64), time.UnixMilli(math.MinInt64)
	for _, t := range []time.Time{{}, day(time.March, 1).Add(-time.Nanosecond), day(time.July, 4), forever, never} {
		if i := ix.Search(t); i >= 0 {
			fmt.Println(prices[i])
		} else {
			fmt.Println("no price yet")
		}
	}
	// Output:
	// 100
	// 100
	// 110
	// 125
	// no price yet
}
