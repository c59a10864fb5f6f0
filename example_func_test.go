package fbs_test

import (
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

// This maps ranges of IPv4 and IPv6 addresses to a value. The index finds the last range that starts at or before an
// address, and one comparison tells whether the address lies in the gap after that range.
func ExampleNewFunc_addresses() {
	addr := netip.MustParseAddr
	ranges := []struct { // sorted, and without overlaps
		first, last netip.Addr
		site        string
	}{
		{addr("192.0.2.0"), addr("192.0.2.255"), "Lisbon"},
		{addr("203.0.113.0"), addr("203.0.113.127"), "Osaka"},
		{addr("2001:db8:1::"), addr("2001:db8:1:ffff:ffff:ffff:ffff:ffff"), "Quito"},
	}
	var firsts []netip.Addr
	for _, r := range ranges {
		firsts = append(firsts, r.first)
	}
	ix, err := fbs.NewFunc(firsts, addrPrefix, netip.Addr.Compare)
	if err != nil {
		log.Fatal(err)
	}
	siteOf := func(a netip.Addr) string {
		// Compare takes an IPv4-mapped address, such as ::ffff:192.0.2.1, for IPv6. Unmap makes it the IPv4 address
		// that it stands for, so the ranges must be unmapped too. A zone would also count in the order.
		a = a.Unmap().WithZone("")
		if i := ix.Search(a); i >= 0 && a.Compare(ranges[i].last) <= 0 {
			return ranges[i].site
		}
		return "unknown"
	}
	for _, a := range []string{"192.0.2.7", "::ffff:192.0.2.7", "203.0.113.200", "::1", "2001:db8:1::53"} {
		fmt.Println(a, siteOf(addr(a)))
	}
	// Output:
	// 192.0.2.7 Lisbon
	// ::ffff:192.0.2.7 Lisbon
	// 203.0.113.200 unknown
	// ::1 unknown
	// 2001:db8:1::53 Quito
}

// Each shard holds the keys from its boundary up to the next.
func ExampleNewFunc_strings() {
	shards, err := fbs.NewFunc([]string{"", "grape", "melon", "peach"}, fbs.StringPrefix, strings.Compare)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(shards.SearchBatch(nil, []string{"apple", "grape", "lemon", "quince"}))
	// Output: [0 1 1 3]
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

// The prefix is UnixMicro, which holds for 292,000 years around 1970, and so for the zero Time.
// UnixNano would not: it overflows before 1678 and after 2262.
func ExampleNewFunc_times() {
	day := func(month time.Month, day int) time.Time { return time.Date(2030, month, day, 0, 0, 0, 0, time.UTC) }
	validFrom := []time.Time{{}, day(time.March, 1), day(time.September, 15)}
	prices := []int{100, 110, 125}
	ix, err := fbs.NewFunc(validFrom, time.Time.UnixMicro, func(a, b time.Time) int {
		return a.Round(0).Compare(b) // Round drops a monotonic clock reading, which could disagree with the prefix.
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, t := range []time.Time{{}, day(time.March, 1).Add(-time.Nanosecond), day(time.July, 4)} {
		fmt.Println(prices[ix.Search(t)])
	}
	// Output:
	// 100
	// 100
	// 110
}
