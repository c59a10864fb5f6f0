package shapes

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// A StringShape is a kind of keys that are strings.
type StringShape struct {
	Name string
	// Key returns a key at random. The keys so far are in any order.
	Key func(r *rand.Rand, soFar []string) string
}

// The string shapes that others refer to by name.
var (
	// Named keys are those of a database that spells them out.
	Named = StringShape{"named", func(r *rand.Rand, _ []string) string {
		return fmt.Sprintf("%s/%03d/%010d", pick([]string{"customers", "orders", "order_items"}, r), r.IntN(50), r.IntN(1e9))
	}}
	// Encoded keys are a table's number and a row's, in binary.
	Encoded = StringShape{"encoded", func(r *rand.Rand, _ []string) string {
		return string(binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64([]byte{1}, r.Uint64N(20)), r.Uint64N(1<<34)))
	}}
	// Awkward keys are short, and made of the bytes that a search could mistake.
	Awkward = StringShape{"awkward", func(r *rand.Rand, _ []string) string { return awkward(1<<r.IntN(5), r) }}
	// Chain keys are each a prefix of the next.
	Chain = StringShape{"chain", func(_ *rand.Rand, soFar []string) string { return strings.Repeat("a", len(soFar)%3000) }}
	// Forking keys are paths with two names on each level.
	Forking = StringShape{"forking", func(r *rand.Rand, _ []string) (path string) {
		for range 12 {
			path += pick([]string{"/partition=0", "/partition=1"}, r)
		}
		return path
	}}
)

// awkwardBytes are those that padding, signs and lengths could be mistaken for.
const awkwardBytes = "\x00\x00\x01\x07\x08a\x7f\x80\xff\xff"

// awkward returns up to that many bytes, which are awkward ones or a run of one of those.
func awkward(most int, r *rand.Rand) string {
	s, run := make([]byte, r.IntN(most+1)), r.IntN(2) == 0
	for i := range s {
		if s[i] = awkwardBytes[r.IntN(len(awkwardBytes))]; run {
			s[i] = s[0]
		}
	}
	return string(s)
}

// AllStrings returns every shape of strings.
func AllStrings() []StringShape {
	return []StringShape{
		Named, Encoded, Awkward, Chain, Forking,
		{"one prefix", func(r *rand.Rand, _ []string) string { return "a prefix of some length/" + awkward(9, r) }},
		{"branching", func(r *rand.Rand, soFar []string) string { // Each key leaves an earlier one, mostly near its end.
			if len(soFar) == 0 {
				return awkward(20, r)
			}
			key := pick(soFar, r)
			return key[:len(key)-DrawSize(len(key), r)] + awkward(20, r)
		}},
	}
}

// StringEdges returns n sorted edges of shape s.
func StringEdges(s StringShape, n int, r *rand.Rand) []string {
	edges := make([]string, 0, n)
	for range n {
		edges = append(edges, s.Key(r, edges))
	}
	slices.Sort(edges)
	return edges
}

// DrawStrings returns n sorted strings of a random shape, and words that describe them. Some draws have runs of equal ones.
func DrawStrings(n int, r *rand.Rand) (edges []string, description string) {
	s := pick(AllStrings(), r)
	if edges = StringEdges(s, n, r); n > 0 && r.IntN(3) == 0 {
		addRuns(edges, r)
		return edges, s.Name + ", with runs"
	}
	return edges, s.Name
}

// DrawStringQueries returns m queries for these edges: on them, within them, beyond them, and with one byte changed.
func DrawStringQueries(edges []string, m int, r *rand.Rand) []string {
	zs := make([]string, m)
	for k := range zs {
		z := ""
		if len(edges) > 0 {
			z = pick(edges, r)
		}
		cut := r.IntN(len(z) + 1)
		switch r.IntN(6) {
		case 0:
			z = z[:cut]
		case 1:
			z += awkward(9, r)
		case 2:
			z = z[:cut] + awkward(9, r)
		case 3:
			if changed := []byte(z); cut < len(z) {
				changed[cut] += byte(2*r.IntN(2) - 1)
				z = string(changed)
			}
		}
		zs[k] = z
	}
	return zs
}
