// Package trie searches strings by searching integers, a few bytes at a time. The idea is that of Y. Mao, E. Kohler and
// R. Morris, "Cache Craftiness for Fast Multicore Key-Value Storage", whose tree is called Masstree.
//
// A node has a range of the sorted keys. It skips the bytes that they all share, and turns the next seven of each into an
// integer, its word. The keys with one word are a group. A query whose word is in no group has its answer at once.
// Otherwise it goes on to the group's own node or, if the group has none, is compared with the group's keys.
//
// A group gets a node only if that narrows its keys sooner than a binary search would. The same goes for the root.
// A node with many words finds a query's among them with an index of integers. Any other bisects them without a branch.
//
// # An example
//
// These keys are too few to merit a root, but they show the method.
//
//	key                    root: skips "user/"   its node: skips "om/"
//	0  user/ann            "ann", 3 bytes
//	1  user/bob@x.com/a    "bob@x.c", goes on    "a", 1 byte
//	2  user/bob@x.com/b    "bob@x.c", goes on    "b", 1 byte
//	3  user/bob@x.com/c    "bob@x.c", goes on    "c", 1 byte
//
// The query "user/bob@x.com/bb" has the second word of the root. That group's node skips "om/", and finds that "bb" lies
// between two of its words. So the query has passed three keys. The query "team/" differs from the bytes that the root
// skips, and those alone put it before all the keys.
package trie

import (
	"math/bits"

	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// A Trie is made by New.
type Trie struct {
	text string // all the keys, side by side
	ends []int  // where each key ends in text

	nodes []node     // The first is the root. There are none if the keys merit none, or there is no room.
	root  *wordIndex // the root's index, or one without keys
	lines []line     // the words of the nodes that have no index

	// These describe the groups of all nodes but the flat ones. Each node has one extra entry before its groups, whose end is
	// the position of its first key. The two are apart because most searches read only groupEnds, and among many keys that
	// read is their largest cost.
	groupEnds  []uint32 // the number of keys up to a group's last
	groupNodes []uint32 // the position of a group's node, or 0 if it has none

	rules search.Ties
	bytes int
}

type node struct {
	index   *wordIndex // of its words, unless they are few
	skipped uint64     // the first eight of the bytes that it skips, as EightBytes gives them
	depth   int        // where the skipped bytes end, and the words start

	from, to   uint32 // the range of its keys
	firstLine  uint32 // if it has no index
	firstGroup uint32 // unless it is flat
	count      uint32 // of its words
	flat       bool   // each of its keys has a word of its own, so it needs nothing but those
}

// A wordIndex finds a word among many.
type wordIndex struct {
	front index.Integers[uint64] // Holding it by value saves a search a load.
	words []uint64               // its keys, and not a copy
}

// A line is the words that fill a cache line. The last line of a node is padded with noWord.
type line [lineWords]uint64

const lineWords = 8

// A tie is what is left of a search: the keys from one up to another, whose words equal the query's up to depth.
// If the query ends by then, they equal it. A depth of 0 says that no word was compared.
type tie struct{ from, to, depth int }

// Len returns the number of keys.
func (t *Trie) Len() int { return len(t.ends) }

// Key returns key i.
func (t *Trie) Key(i int) string {
	start, end := 0, t.ends[i]
	if i > 0 {
		start = t.ends[i-1]
	}
	return t.text[start:end]
}

// About returns the index of the root, the number of nodes, and the bytes of the trie with its keys.
func (t *Trie) About() (root *index.Core, nodes, bytes int) {
	return index.CoreOfIntegers(&t.root.front), len(t.nodes), t.bytes
}

// Search returns the answer for z.
func (t *Trie) Search(z string) int {
	left := tie{0, t.Len(), 0}
	if len(t.nodes) > 0 {
		left = t.descend(z, 0, 0)
	}
	return t.answer(z, left)
}

// Find returns the position of the last key that equals z, or -1 and false.
func (t *Trie) Find(z string) (i int, found bool) {
	left := t.descend(z, 0, 0)
	return search.Find(left.from, left.to, func(i int) int { return t.compare(i, z, left.depth) })
}

// answer finishes a search among the keys of a tie. Inlining it gains up to 1.07×.
func (t *Trie) answer(z string, left tie) int {
	return hot.Inline(func() int {
		switch {
		case left.from == left.to:
			return search.Clamped(&t.rules, left.from)
		case left.depth < len(z) && len(z) <= mem.PieceBytes: // A longer compare must be one that can be preempted.
			// The query has not passed a raised key that equals it, and there may be more of those.
			count := t.bisect(z[left.depth:], left)
			if count == left.from || !search.IsRaised(&t.rules, count-1) || t.Key(count-1) != z {
				return search.Clamped(&t.rules, count)
			}
			if left.to = count - 1; left.to == left.from || t.Key(left.to-1) != z {
				left.from = left.to // No other key equals it, so nothing is left to search.
			}
		}
		return t.byRules(z, left)
	})
}

// bisect counts the keys that are <= a query, given its bytes from the tie's depth on. Its loop is that of the standard library,
// with no call but the runtime's compare. That gains 1.3× over byRules, which takes the rare cases.
// If it were inlined, it would reload all of its caller's variables after each compare, so the directive gains 1.06×.
//
//go:noinline
func (t *Trie) bisect(rest string, left tie) int {
	low, high := left.from, left.to
	for low < high {
		mid, start := int(uint(low+high)/2), left.depth
		if mid > 0 {
			start += t.ends[mid-1]
		}
		// Go slices a string sooner if it knows that the result is not empty, which gains 1.08×.
		if n := t.ends[mid] - start; n <= 0 || t.text[start:start+n] <= rest {
			low = mid + 1
		} else {
			high = mid
		}
	}
	return low
}

// byRules is [Trie.answer] for any query and any keys.
func (t *Trie) byRules(z string, left tie) int {
	return search.Answer(&t.rules, left.from, left.to, func(i int) int { return t.compare(i, z, left.depth) })
}

// compare compares key i of a tie with z.
func (t *Trie) compare(i int, z string, depth int) int {
	if depth >= len(z) && depth > 0 {
		return 0
	}
	return mem.Compare(t.Key(i)[depth:], z[depth:])
}

// descend takes z down from a node, with whose keys it shares depth bytes.
func (t *Trie) descend(z string, at uint32, depth int) (left tie) {
	if len(t.nodes) == 0 {
		return tie{0, t.Len(), 0}
	}
	for {
		n := &t.nodes[at]
		if n.depth != depth && !hasSkipped(n, z, depth) {
			if order := t.compareSkipped(n, z, depth); order < 0 { // z has passed none of the node's keys.
				return tie{int(n.from), int(n.from), 0}
			} else if order > 0 {
				return tie{int(n.to), int(n.to), 0}
			}
		}
		var last int
		var tied bool
		if word := wordAt(z, n.depth); n.index != nil {
			last = index.SearchInteger(&n.index.front, word)
			tied = last >= 0 && n.index.words[last] == word
		} else {
			last, tied = inLines(t.lines[n.firstLine:], n.count, word)
		}
		if !tied {
			count := t.end(n, last)
			return tie{count, count, 0}
		}
		if at, depth = t.child(n, last), n.depth+wordBytes; at == 0 {
			return tie{t.end(n, last-1), t.end(n, last), depth}
		}
	}
}

// hasSkipped is a quick test of whether z has the bytes that a node skips after depth. It can only tell for one to eight.
func hasSkipped(n *node, z string, depth int) bool {
	skip := uint(n.depth - depth)
	return skip <= 8 && len(z) >= n.depth && (EightBytes(z, depth)^n.skipped)>>((64-8*skip)&63) == 0
}

// compareSkipped compares z with all the bytes that a node skips after depth.
func (t *Trie) compareSkipped(n *node, z string, depth int) int {
	return mem.Compare(z[depth:min(n.depth, len(z))], t.Key(int(n.from))[depth:n.depth])
}

// child returns the position of the node of a group, or 0 if it has none.
func (t *Trie) child(n *node, group int) uint32 {
	if n.flat {
		return 0
	}
	return t.groupNodes[int(n.firstGroup)+group+1]
}

// end returns the number of keys up to the last of a group. For the group -1, that is where the node's keys start.
func (t *Trie) end(n *node, group int) int {
	if n.flat {
		return int(n.from) + group + 1
	}
	return int(t.groupEnds[int(n.firstGroup)+group+1])
}

// inLines returns the position of the last word that is <= word, or -1, and whether the two are equal.
// It takes the lines from a node's first on, and the number of its words. It bisects the lines, and counts in one, all without a branch
// on the word. Most nodes have a single line. If it were inlined, it would run out of registers.
//
//go:noinline
func inLines(lines []line, count uint32, word uint64) (last int, tied bool) {
	i, limit := 0, word+1
	for n := int(count+lineWords-1) / lineWords; n > 1; n -= n >> 1 {
		_, passed := bits.Sub64(lines[i+n>>1][0], limit, 0)
		i += n >> 1 & -int(passed)
	}
	l := &lines[i]
	within := search.AddThoseBelow(0, l[1], l[2], l[3], limit) + search.AddThoseBelow(number.Bit[int](l[7] < limit), l[4], l[5], l[6], limit)
	return i*lineWords + within - number.Bit[int](l[0] >= limit), l[within&(lineWords-1)] == word
}
