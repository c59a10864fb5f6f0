package fbs

import (
	"fmt"

	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/trie"
)

// String is the type of a [StringIndex]'s edges and queries.
type String interface{ ~string | ~[]byte }

// A StringIndex is an [Index] over strings or byte slices, in the order of [bytes.Compare]. It is immutable and safe for
// concurrent use. Only [NewString] makes one: the methods of a zero or nil StringIndex panic.
type StringIndex[S String] struct{ trie *trie.Trie }

// NewString builds an index over a copy of edges and of their bytes, with the rules, options and errors of [New].
// It finds the bytes that tell the edges apart, however long the prefixes that they share. Its time and its memory are
// linear in the bytes of the edges. Where every few bytes decide only a bit or two, it searches as a binary search does.
//
// [Info].Bytes and [WithMemoryLimit] count the copy, which is those bytes and an int for each edge. The default limit is
// in addition to that, and the tables of [Auto] take at most 40 bytes an edge plus 4 KiB. Auto works within any limit that
// holds the copy, down to a binary search. [WithAlgorithm] and [WithISA] apply to the search of the first bytes that differ.
func NewString[S String](edges []S, opts ...Option) (*StringIndex[S], error) {
	t, err := newTrie(mem.Untype(edges), opts, func(i int) any { return edges[i] })
	if err != nil {
		return nil, err
	}
	return &StringIndex[S]{t}, nil
}

// newTrie is NewString for strings and byte slices alike. edge returns one in its own type, for an error.
func newTrie(edges mem.Untyped, opts []Option, edge func(i int) any) (*trie.Trie, error) {
	copyBytes := trie.CopyBytes(edges)
	c := configure(number.TypeOf[uint64](), defaultLimit(edges.Len())+copyBytes, opts)
	if err := validateStrings(edges, c.rules, edge); err != nil {
		return nil, err
	}
	if copyBytes > c.limit {
		return nil, errCopy(copyBytes, c.limit)
	}
	return trie.New(edges, c.rules, c.limit, c.algorithm != Auto, func(words []uint64, isRoot bool, spent, limit int64) (*index.Core, error) {
		ofWords := config{key: c.key, isa: Portable, exactISA: true, adopt: true, caches: c.caches, spent: spent, limit: limit}
		if isRoot { // Only the root gets batches, so only it has a use for kernels.
			ofWords.algorithm, ofWords.isa, ofWords.exactISA = c.algorithm, c.isa, c.exactISA
		}
		return build(uint64Core, mem.Untype(words), &ofWords)
	})
}

func (ix *StringIndex[S]) core() *trie.Trie {
	if ix == nil || ix.trie == nil {
		panic("fbs: use of a StringIndex that NewString did not build")
	}
	return ix.trie
}

// Search returns the interval that holds z, by the rule in the package comment. It neither keeps nor changes z.
func (ix *StringIndex[S]) Search(z S) int { return ix.core().Search(mem.View(z)) }

// SearchBatch returns Search(z) for each of zs. It treats dst as [Index.SearchBatch] does.
func (ix *StringIndex[S]) SearchBatch(dst []int32, zs []S) []int32 {
	return ix.core().Batch(mem.Resize(dst, len(zs)), mem.Untype(zs))
}

// Find returns the position of the last edge equal to z, or -1 and false. Options do not affect it.
func (ix *StringIndex[S]) Find(z S) (i int, found bool) { return ix.core().Find(mem.View(z)) }

// Len returns the number of edges.
func (ix *StringIndex[S]) Len() int { return ix.core().Len() }

// Edge returns edges[i] as it was given to [NewString]. A byte slice is a new copy. It panics if i is out of range.
func (ix *StringIndex[S]) Edge(i int) S { return mem.Own[S](ix.core().Key(i)) }

// Info reports the algorithm and instruction set that search the first bytes that differ, and the memory in use.
// Its Reason also says how many nodes search the later bytes.
func (ix *StringIndex[S]) Info() Info {
	root, nodes, bytes := ix.core().About()
	info := infoOf(root, fmt.Sprintf("; they search the root of a trie of %d nodes", nodes))
	if info.Bytes = bytes; nodes == 0 {
		info.Reason = fmt.Sprintf("All searches bisect the %d edges, with no table.", ix.Len())
	}
	return info
}
