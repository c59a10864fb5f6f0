package fbs_test

import (
	"bytes"
	"fmt"
	"log"
	"net/netip"

	"github.com/fbs/fbs"
)

func ExampleNewString() {
	ix, err := fbs.NewString([]string{"accounts/0012/", "accounts/0040/", "invoices/0001/"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(ix.SearchBatch(nil, []string{"accounts/0007/x", "accounts/0040/77", "sessions/"}))
	// Output: [-1 1 2]
}

// A keyRange gives a server the keys from start up to, but not including, end. An empty end means that there is none.
type keyRange struct {
	start, end []byte
	server     string
}

func (r keyRange) endsAfter(key []byte) bool { return len(r.end) == 0 || bytes.Compare(key, r.end) < 0 }

// newRouter returns a function that finds the server of a key. The ranges must ascend and must not overlap, and may have gaps.
// It indexes their starts and not their ends, since an empty start really is the least key, and an empty end is not.
func newRouter(ranges []keyRange) (route func(key []byte) (server string, ok bool), err error) {
	starts := make([][]byte, len(ranges))
	for i, r := range ranges {
		switch starts[i] = r.start; {
		case !r.endsAfter(r.start):
			return nil, fmt.Errorf("the range from %q to %q is empty", r.start, r.end)
		case i > 0 && ranges[i-1].endsAfter(r.start):
			return nil, fmt.Errorf("the range from %q starts before the one from %q ends", r.start, ranges[i-1].start)
		}
	}
	ix, err := fbs.NewString(starts, fbs.AllowEmpty())
	if err != nil {
		return nil, err
	}
	return func(key []byte) (string, bool) {
		if i := ix.Search(key); i >= 0 && ranges[i].endsAfter(key) {
			return ranges[i].server, true
		}
		return "", false
	}, nil
}

// This routes the keys of a distributed database to the servers that hold their ranges.
func ExampleNewString_routing() {
	route, err := newRouter([]keyRange{
		{nil, []byte("users/g"), "north"},
		{[]byte("users/g"), []byte("users/m"), "east"},
		{[]byte("users/p"), nil, "south"},
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, key := range []string{"", "users/g", "users/m", "\xff\xff"} {
		server, ok := route([]byte(key))
		fmt.Printf("%q %q %v\n", key, server, ok)
	}
	_, err = newRouter([]keyRange{{[]byte("a"), nil, "north"}, {[]byte("m"), nil, "south"}})
	fmt.Println(err)
	// Output:
	// "" "north" true
	// "users/g" "east" true
	// "users/m" "" false
	// "\xff\xff" "south" true
	// the range from "m" starts before the one from "a" ends
}

// An addrRange gives a site all addresses from first to last.
type addrRange struct {
	first, last netip.Addr
	site        string
}

// newSites returns a function that finds the site of an address. As 16 bytes, an IPv4 address is the same as its mapped form,
// such as ::ffff:192.0.2.1, and a zone is left out.
//
// The index finds the last range that starts at or before the address, and one comparison tells whether that lies in the gap
// after the range. So ranges must ascend in that form, and must not overlap. Nested networks need a prefix trie.
func newSites(ranges []addrRange) (siteOf func(netip.Addr) string, err error) {
	firsts, lasts := make([][]byte, len(ranges)), make([][]byte, len(ranges))
	for i, r := range ranges {
		first, last := r.first.As16(), r.last.As16()
		switch firsts[i], lasts[i] = first[:], last[:]; {
		case !r.first.IsValid() || !r.last.IsValid() || bytes.Compare(firsts[i], lasts[i]) > 0:
			return nil, fmt.Errorf("%v to %v is not a range", r.first, r.last)
		case i > 0 && bytes.Compare(firsts[i], lasts[i-1]) <= 0:
			return nil, fmt.Errorf("the range from %v starts before the one up to %v ends", r.first, ranges[i-1].last)
		}
	}
	ix, err := fbs.NewString(firsts, fbs.AllowEmpty())
	if err != nil {
		return nil, err
	}
	return func(a netip.Addr) string {
		b := a.As16() // This stays on the stack.
		if i := ix.Search(b[:]); a.IsValid() && i >= 0 && bytes.Compare(b[:], lasts[i]) <= 0 {
			return ranges[i].site
		}
		return "unknown"
	}, nil
}

// This maps ranges of IPv4 and IPv6 addresses to a value. It is the plainest way, and NewFunc's example shows another.
func ExampleNewString_addresses() {
	addr := netip.MustParseAddr
	siteOf, err := newSites([]addrRange{
		{addr("192.0.2.0"), addr("192.0.2.255"), "Lisbon"},
		{addr("::ffff:203.0.113.0"), addr("::ffff:203.0.113.127"), "Osaka"},
		{addr("2001:db8:1::"), addr("2001:db8:1:ffff:ffff:ffff:ffff:ffff"), "Quito"},
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, a := range []string{"::ffff:192.0.2.7", "203.0.113.7", "203.0.113.200", "::1", "2001:db8:1::53"} {
		fmt.Println(a, siteOf(addr(a)))
	}
	_, err = newSites([]addrRange{{addr("10.0.0.0"), addr("10.255.255.255"), "office"}, {addr("10.1.1.1"), addr("10.1.1.1"), "printer"}})
	fmt.Println(err)
	// Output:
	// ::ffff:192.0.2.7 Lisbon
	// 203.0.113.7 Osaka
	// 203.0.113.200 unknown
	// ::1 unknown
	// 2001:db8:1::53 Quito
	// the range from 10.1.1.1 starts before the one up to 10.255.255.255 ends
}
