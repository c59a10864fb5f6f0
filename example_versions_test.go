package fbs_test

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"log"
	"slices"
	"sort"

	"github.com/fbs/fbs"
)

// A versionedKey is a key of a database that keeps old values.
type versionedKey struct {
	name    []byte
	version uint64
}

// compareVersioned orders keys by name, and then from the newest version to the oldest. Appending the version to the name would
// not give that order under bytes.Compare, since the version of "a" would be compared with the "b" of "ab".
func compareVersioned(a, b versionedKey) int {
	return cmp.Or(bytes.Compare(a.name, b.name), cmp.Compare(b.version, a.version))
}

// newVersionedSearch returns a function that finds the last edge at or before a key, or -1.
// It indexes the distinct names, and bisects the versions of one name. The edges must not change afterwards.
func newVersionedSearch(edges []versionedKey) (search func(versionedKey) int, err error) {
	if !slices.IsSortedFunc(edges, compareVersioned) {
		return nil, errors.New("the keys must ascend by name, and descend by version")
	}
	var names [][]byte
	var starts []int // The edges with names[g] are edges[starts[g]:starts[g+1]].
	for i, edge := range edges {
		if i == 0 || !bytes.Equal(edge.name, edges[i-1].name) {
			names, starts = append(names, edge.name), append(starts, i)
		}
	}
	starts = append(starts, len(edges))
	ix, err := fbs.NewString(names, fbs.AllowEmpty())
	if err != nil {
		return nil, err
	}
	return func(key versionedKey) int {
		g := ix.Search(key.name)
		if g < 0 || !bytes.Equal(names[g], key.name) {
			return starts[g+1] - 1
		}
		same := edges[starts[g]:starts[g+1]]
		return starts[g] + sort.Search(len(same), func(i int) bool { return same[i].version < key.version }) - 1
	}, nil
}

// This finds the block at which a read starts, given the first key of each block. The version that the read wants is the first
// entry at or after its key, which may begin the next block. So -1 does not mean that the name is absent: the read starts at block 0.
func ExampleNewString_versions() {
	key := func(name string, version uint64) versionedKey { return versionedKey{[]byte(name), version} }
	blockOf, err := newVersionedSearch([]versionedKey{key("a", 90), key("a", 40), key("ab", 70), key("b", 10)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(blockOf(key("a", 99)), blockOf(key("a", 50)), blockOf(key("a", 40)), blockOf(key("ab", 80)), blockOf(key("az", 1)))
	// Output: -1 0 1 1 2
}
