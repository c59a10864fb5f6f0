package fbs

import (
	"fmt"

	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
	"github.com/fbs/fbs/internal/trie"
)

// A FuncIndex is an [Index] over keys of any ordered type, such as addresses, strings and times. It is immutable, and
// safe for concurrent use if its two functions are. Only [NewFunc] makes one: the methods of a zero or nil FuncIndex panic.
type FuncIndex[E any] struct {
	edges  []E
	prefix func(E) int64 // the user's prefix, as an int64 of the same order
	cmp    func(a, b E) int
	rules  search.Ties

	// The edges that share a prefix are a group. Group g is edges[starts[g]:starts[g+1]], and has prefixes[g].
	groups   *index.Core
	prefixes []int64 // the keys of groups, and not a copy
	starts   []int32
}

// NewFunc builds an index over a copy of edges, with the rules, options and errors of [New].
//
// cmp orders the keys, as for [slices.BinarySearchFunc]. prefix maps a key to an integer, and never decreases:
// if cmp(a, b) <= 0 then prefix(a) <= prefix(b). The index searches the prefixes, and calls cmp only among the edges whose
// prefix equals the query's. So any such prefix gives exact answers, and the fewer edges share one, the quicker they come.
//
// A prefix that breaks this rule on the edges is [ErrUnsorted], and a nil function is [ErrUnsupported]. If either function
// breaks its rule on a query, the answer may be wrong, but it is still one that the index could give.
//
// The copy of the edges is shallow. Whatever they point to is shared with the caller, who must not change their order
// through it. [Info].Bytes and [WithMemoryLimit] count the copy, 12 bytes for each distinct prefix, and the tables,
// but nothing that the edges point to, such as the bytes of strings. The default limit is in addition to the copy.
func NewFunc[E any, P Integer](edges []E, prefix func(E) P, cmp func(a, b E) int, opts ...Option) (*FuncIndex[E], error) {
	copyBytes := int64(len(edges)) * mem.SizeOf[E]()
	c := configure(number.TypeOf[int64](), defaultLimit(len(edges))+copyBytes, opts)
	if prefix == nil || cmp == nil {
		return nil, fmt.Errorf("%w: NewFunc got a nil function for prefix or cmp", ErrUnsupported)
	}
	if err := validateCount(len(edges), c.rules); err != nil {
		return nil, err
	}
	prefixes, starts, err := group(edges, prefix, cmp)
	if err != nil {
		return nil, err
	}
	// The rules are about edges and not prefixes, so the index of the groups has none.
	ofGroups := *c
	ofGroups.rules, ofGroups.adopt, ofGroups.spent = search.Rules{}, true, copyBytes+int64(len(starts))*mem.SizeOf[int32]()
	core, err := build(int64Core, mem.Untype(prefixes), &ofGroups)
	if err != nil {
		return nil, err
	}
	return &FuncIndex[E]{
		edges: mem.Clone(edges), prefix: func(key E) int64 { return number.Order(prefix(key)) }, cmp: cmp,
		rules:  search.NewTies(c.rules, len(edges)),
		groups: core, prefixes: prefixes, starts: starts,
	}, nil
}

// group checks the order of the edges. It returns their distinct prefixes, where the edges of each start, and
// where the last end.
func group[E any, P Integer](edges []E, prefix func(E) P, cmp func(a, b E) int) ([]int64, []int32, error) {
	var prefixes mem.Pile[int64]
	var starts mem.Pile[int32]
	var previous P
	for i, edge := range edges {
		p, order := prefix(edge), -1
		if i > 0 {
			order = cmp(edges[i-1], edge)
		}
		switch {
		case order > 0:
			return nil, nil, errUnsorted(len(edges), i, func(i, j int) bool { return cmp(edges[i], edges[j]) <= 0 }, func(i int) any { return edges[i] })
		case order == 0 && p != previous:
			return nil, nil, fmt.Errorf("%w: the prefix is %v for edges[%d] and %v for edges[%d], which cmp says is equal", ErrUnsorted, p, i, previous, i-1)
		case i > 0 && p < previous:
			return nil, nil, fmt.Errorf("%w: the prefix decreases, to %v for edges[%d] from %v for edges[%d]", ErrUnsorted, p, i, previous, i-1)
		case i == 0 || p > previous:
			prefixes.Add(number.Order(p))
			starts.Add(int32(i))
		}
		previous = p
	}
	starts.Add(int32(len(edges)))
	return prefixes.Join(search.MakeKeys[int64](prefixes.Len())), starts.Table(), nil
}

// StringPrefix is a prefix for [NewFunc] with [strings.Compare]: the first eight bytes of s, big-endian and padded with zeros.
//
// Strings that share those bytes gain nothing from it. [NewString] has no such weakness, so this is for keys that merely
// contain a string. If those all start alike, take the eight bytes after the common part instead, as the example does.
func StringPrefix(s string) uint64 { return trie.EightBytes(s, 0) }

func (ix *FuncIndex[E]) built() *FuncIndex[E] {
	if ix == nil || ix.groups == nil {
		panic("fbs: use of a FuncIndex that NewFunc did not build")
	}
	return ix
}

// Search returns the interval that holds z, by the rule in the package comment.
func (ix *FuncIndex[E]) Search(z E) int {
	prefix := ix.built().prefix(z)
	from, to := ix.ties(prefix, groupOf(ix.groups, prefix))
	return search.Answer(&ix.rules, from, to, func(i int) int { return ix.cmp(ix.edges[i], z) })
}

// groupOf returns the last group that is not above a prefix. If it were inlined, every package that sees a FuncIndex would compile it.
//
//go:noinline
func groupOf(groups *index.Core, prefix int64) int {
	return index.SearchInteger(index.IntegersOf[int64](groups), prefix)
}

// ties returns the range of the edges that have a prefix, given the last group that is not above it.
// If there are none, both ends are the number of edges with a smaller prefix.
func (ix *FuncIndex[E]) ties(prefix int64, g int) (from, to int) {
	if to = int(ix.starts[g+1]); g >= 0 && ix.prefixes[g] == prefix {
		return int(ix.starts[g]), to
	}
	return to, to
}

// SearchBatch returns Search(z) for each of zs. It treats dst as [IntIndex.SearchBatch] does.
func (ix *FuncIndex[E]) SearchBatch(dst []int32, zs []E) []int32 {
	const (
		block    = 1024 // queries: enough to repay a kernel's call, and few enough to stay cached
		minBatch = 32   // Fewer queries do not repay clearing the buffers.
	)
	ix.built()
	dst = mem.Resize(dst, len(zs))
	mem.CheckOverlap("fbs: SearchBatch", mem.Untype(dst), mem.Untype(zs))
	if len(zs) < minBatch {
		for k, z := range zs {
			dst[k] = int32(ix.Search(z))
		}
		return dst
	}
	var prefixes [block]int64
	var groups [block]int32
	for first := 0; first < len(zs); first += block {
		queries, answers := zs[first:first+min(block, len(zs)-first)], dst[first:]
		for k, z := range queries {
			prefixes[k] = ix.prefix(z)
		}
		for k, g := range ix.groups.Batch(groups[:], mem.Untype(prefixes[:len(queries)])) {
			from, to := ix.ties(prefixes[k], int(g))
			answers[k] = int32(search.Answer(&ix.rules, from, to, func(i int) int { return ix.cmp(ix.edges[i], queries[k]) }))
		}
	}
	return dst
}

// Find returns the position of the last edge equal to z, or -1 and false. Options do not affect it.
func (ix *FuncIndex[E]) Find(z E) (i int, found bool) {
	prefix := ix.built().prefix(z)
	from, to := ix.ties(prefix, groupOf(ix.groups, prefix))
	return search.Find(from, to, func(i int) int { return ix.cmp(ix.edges[i], z) })
}

// Len returns the number of edges.
func (ix *FuncIndex[E]) Len() int { return len(ix.built().edges) }

// Edge returns edges[i] as it was given to [NewFunc]. It panics if i is out of range.
func (ix *FuncIndex[E]) Edge(i int) E { return ix.built().edges[i] }

// Info reports the algorithm and instruction set that search the prefixes, and the memory in use.
// Its Reason also says how many distinct prefixes there are.
func (ix *FuncIndex[E]) Info() Info {
	return infoOf(ix.built().groups, fmt.Sprintf("; they search the %d distinct prefixes of the %d edges", len(ix.built().prefixes), len(ix.edges)))
}
