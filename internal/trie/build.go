package trie

import (
	"math"
	"sort"

	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/search"
)

const (
	// A node takes about as long as two steps of a binary search, so it has to narrow the keys by this factor.
	leastNarrowing = 4

	// From this many words on, an index is quicker than a bisection, and its header takes under three bytes for each.
	leastIndexedWords = 256

	// The tables take at most so many bytes, however high the limit is, unless the root is needed and takes more.
	// Real keys need 11 to 29 for each.
	mostBytesPerKey, spareBytes = 40, 4 << 10
)

// An Indexer builds the index of a node, over words that are in a slice from [search.MakeKeys]. The index's bytes start
// from spent, and may go up to limit.
type Indexer func(words []uint64, isRoot bool, spent, limit int64) (*index.Core, error)

// CopyBytes returns what the copy of the keys takes.
func CopyBytes(keys mem.Untyped) int64 {
	bytes := int64(keys.Len()) * mem.SizeOf[int]()
	for i := range keys.Len() {
		bytes += int64(len(keys.StringAt(i)))
	}
	return bytes
}

// A builder makes the nodes a level at a time, so that a tight limit leaves out the deepest.
type builder struct {
	*Trie
	indexer      Indexer
	spent, limit int64

	newNodes                    mem.Pile[node]
	newLines                    mem.Pile[line]
	newGroupEnds, newGroupNodes mem.Pile[uint32]
	queue                       mem.Pile[waiting] // the groups that merit a node, level by level
}

// A waiting group has keys[from:to], which share depth bytes.
type waiting struct {
	node     *uint32 // where the position of its node goes
	from, to uint32
	depth    int
}

// New builds a trie over a copy of sorted keys, within a limit that has room for that copy.
// It does without any node that gains nothing or for which there is no room, except for the root if needsRoot. Otherwise it fails only if the indexer
// cannot even build an empty index.
func New(keys mem.Untyped, rules search.Rules, limit int64, needsRoot bool, indexer Indexer) (*Trie, error) {
	b := builder{Trie: &Trie{rules: search.NewTies(rules, keys.Len())}, indexer: indexer, spent: CopyBytes(keys), limit: limit}
	b.copyKeys(keys)
	own := min(limit, b.spent+mostBytesPerKey*int64(keys.Len())+spareBytes)
	if !needsRoot {
		b.limit = own
	}
	var err error
	if all := (waiting{node: new(uint32), to: uint32(keys.Len())}); keys.Len() > 0 && (needsRoot || b.meritsNode(all)) {
		err = b.addNode(all, true, needsRoot)
	}
	if err == nil && b.root == nil {
		b.root, err = b.newIndex(search.MakeKeys[uint64](0), true, limit)
	}
	if err != nil {
		return nil, err
	}
	b.limit = own
	for g := range b.queue.All {
		if err := b.addNode(g, false, false); err != nil {
			return nil, err
		}
	}
	b.nodes, b.bytes = b.newNodes.Join(make([]node, b.newNodes.Len())), int(b.spent)
	b.lines = b.newLines.Table() // Go's allocator starts a whole number of cache lines on one.
	b.groupEnds, b.groupNodes = b.newGroupEnds.Table(), b.newGroupNodes.Table()
	return b.Trie, nil
}

func (b *builder) copyKeys(keys mem.Untyped) {
	b.ends = make([]int, keys.Len())
	text, end := make([]byte, b.spent-int64(keys.Len())*mem.SizeOf[int]()), 0
	for i := range b.ends {
		key := keys.StringAt(i)
		mem.CopyString(text[end:], key)
		end += len(key)
		b.ends[i] = end
	}
	b.text = mem.View(text)
}

// addNode gives a group its node, if there is room for that or it is needed.
func (b *builder) addNode(g waiting, isRoot, needed bool) (err error) {
	first := b.Key(int(g.from))
	n := node{
		depth: commonDepth(first, b.Key(int(g.to)-1), g.depth), skipped: EightBytes(first, g.depth), from: g.from, to: g.to,
		firstLine: uint32(b.newLines.Len()), firstGroup: uint32(b.newGroupEnds.Len()),
	}
	b.eachGroup(&n, func(int, uint64, uint32) { n.count++ })
	n.flat = n.count == n.to-n.from
	lines := int(n.count+lineWords-1) / lineWords
	wordsBytes, otherBytes := int64(lines)*mem.SizeOf[line](), mem.SizeOf[node]()
	if !n.flat {
		otherBytes += 2 * int64(n.count+1) * mem.SizeOf[uint32]()
	}
	room := b.limit - b.spent - wordsBytes - otherBytes
	if room < 0 && !needed || int64(max(n.firstLine, n.firstGroup))+int64(n.count) >= math.MaxInt32 {
		return nil
	}
	b.spent += otherBytes
	switch {
	case isRoot: // The header of the root's index is not counted, as that of an fbs.Index is not.
		n.index, err = b.newIndex(b.wordsOf(&n), true, b.limit)
		b.root = n.index
	case n.count >= leastIndexedWords && room >= 2*mem.PageBytes: // That covers a header, and the rounding of the words.
		n.index, err = b.newInnerIndex(b.wordsOf(&n))
	default:
		b.addLines(&n, lines)
		b.spent += wordsBytes
	}
	if !n.flat {
		b.addGroups(&n)
	}
	*g.node = uint32(b.newNodes.Len())
	b.newNodes.Add(n)
	return err
}

// wordsOf returns the words of a node, for an index to adopt.
func (b *builder) wordsOf(n *node) []uint64 {
	words := search.MakeKeys[uint64](int(n.count))
	b.eachGroup(n, func(i int, word uint64, _ uint32) { words[i] = word })
	return words
}

// newInnerIndex is newIndex below the root. A trie may have thousands of such indexes, so it also counts their headers, what
// the allocator adds to their words, and the most that it can add to their tables, of which each has up to three.
func (b *builder) newInnerIndex(words []uint64) (*wordIndex, error) {
	wordsBytes := 8 * int64(len(words))
	b.spent += index.HeaderBytes + mem.SizeOf[wordIndex]() + mem.Allocated(8*int64(cap(words))) - wordsBytes
	withoutTables := b.spent + wordsBytes
	ix, err := b.newIndex(words, false, b.limit-(b.limit-withoutTables)/5) // Tables get four fifths, since rounding may add a quarter.
	b.spent += min((b.spent-withoutTables)/4, 3*mem.PageBytes)
	return ix, err
}

// newIndex builds the index of some words, and counts its bytes.
func (b *builder) newIndex(words []uint64, isRoot bool, limit int64) (*wordIndex, error) {
	core, err := b.indexer(words, isRoot, b.spent, limit)
	if err != nil {
		return nil, err
	}
	b.spent = int64(core.Bytes)
	return &wordIndex{*index.IntegersOf[uint64](core), words}, nil
}

// addLines puts the words of a node in that many lines.
func (b *builder) addLines(n *node, count int) {
	lines := b.newLines.Extend(count)
	mem.Fill(lines[count-1][:], noWord)
	b.eachGroup(n, func(i int, word uint64, _ uint32) { lines[i/lineWords][i%lineWords] = word })
}

// addGroups describes the groups of a node, and queues those that merit a node of their own.
func (b *builder) addGroups(n *node) {
	ends, nodes := b.newGroupEnds.Extend(int(n.count)+1), b.newGroupNodes.Extend(int(n.count)+1)
	ends[0] = n.from
	b.eachGroup(n, func(i int, word uint64, end uint32) {
		ends[i+1] = end
		if g := (waiting{&nodes[i+1], ends[i], end, n.depth + wordBytes}); word&0xff == goesOn && b.meritsNode(g) {
			b.queue.Add(g)
		}
	})
}

// meritsNode reports whether nodes would search a group sooner than a binary search does. It follows the middle key down, and
// is content once the nodes so far have narrowed the keys enough on average. So a node with two words may lead to one with
// thousands, but paths that fork in two at every level get no nodes, and nor do keys such as "a", "aa", "aaa" and so on.
func (b *builder) meritsNode(g waiting) bool {
	from, to, depth := int(g.from), int(g.to), g.depth
	for mostLeft := (to - from + 1) / leastNarrowing; mostLeft > 0; mostLeft /= leastNarrowing {
		depth = commonDepth(b.Key(from), b.Key(to-1), depth)
		middle := (from + to) / 2
		word := wordAt(b.Key(middle), depth)
		from += sort.Search(middle-from, func(i int) bool { return wordAt(b.Key(from+i), depth) == word })
		to = middle + sort.Search(to-middle, func(i int) bool { return wordAt(b.Key(middle+i), depth) != word })
		if depth += wordBytes; to-from <= mostLeft || word&0xff != goesOn { // Keys that end here need no compare, however many they are.
			return true
		}
	}
	return false
}

// eachGroup visits each group of a node, with its position, its word, and the number of keys up to its last.
func (b *builder) eachGroup(n *node, visit func(i int, word uint64, end uint32)) {
	i, word := 0, wordAt(b.Key(int(n.from)), n.depth)
	for end := n.from + 1; end < n.to; end++ {
		if next := wordAt(b.Key(int(end)), n.depth); next != word {
			visit(i, word, end)
			i, word = i+1, next
		}
	}
	visit(i, word, n.to)
}
