package trie

import (
	"iter"
	"math"
	"math/bits"

	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/search"
)

const (
	// A group with up to this many keys gets no node, since comparing them takes no longer than a node and one compare do.
	mostLeafKeys = 2

	// From this many words on, an index is quicker than a bisection, and its header takes under three bytes for each.
	leastIndexedWords = 256

	// A node takes about as long as a step of a binary search. Keys such as "a", "aa", "aaa" and so on would take a node for
	// every seven of them. So a group gets none if that would make its searches this many steps longer than a binary search.
	mostExtraSteps = 4

	// The tables take at most so many bytes, however high the limit is, unless the root is needed and takes more.
	// Real keys need 11 to 29 for each.
	mostBytesPerKey, spareBytes = 40, 4 << 10
)

// An Indexer builds the index of a node, over words that are in a slice from [search.MakeKeys]. The index's bytes start
// from spent, and may go up to limit.
type Indexer func(words []uint64, isRoot bool, spent, limit int64) (*index.Index[uint64], error)

// CopyBytes returns what the copy of the keys takes.
func CopyBytes[S mem.String](keys []S) int64 {
	bytes := int64(len(keys)) * mem.SizeOf[int]()
	for _, key := range keys {
		bytes += int64(len(key))
	}
	return bytes
}

// A builder makes the nodes a level at a time, so that a tight limit leaves out the deepest.
type builder[S mem.String] struct {
	*Trie[S]
	indexer      Indexer
	spent, limit int64

	newNodes                    mem.Pile[node]
	newLines                    mem.Pile[line]
	newGroupEnds, newGroupNodes mem.Pile[uint32]
	queue                       mem.Pile[waiting] // the groups whose nodes make the next level
}

// A waiting group has keys[from:to], which share depth bytes.
type waiting struct {
	node     *uint32 // where the position of its node goes
	from, to uint32
	depth    int
}

// New builds a trie over a copy of sorted keys, within a limit that has room for that copy.
// It does without any node for which there is no room, except for the root if needsRoot. Otherwise it fails only if the indexer
// cannot even build an empty index.
func New[S mem.String](keys []S, rules search.Rules, limit int64, needsRoot bool, indexer Indexer) (*Trie[S], error) {
	b := builder[S]{Trie: &Trie[S]{rules: search.NewTies(rules, len(keys))}, indexer: indexer, spent: CopyBytes(keys), limit: limit}
	b.copyKeys(keys)
	own := min(limit, b.spent+mostBytesPerKey*int64(len(keys))+spareBytes)
	if !needsRoot {
		b.limit = own
	}
	var err error
	if len(keys) > 0 {
		err = b.addNode(waiting{node: new(uint32), to: uint32(len(keys))}, 0, needsRoot)
	}
	if err == nil && b.root == nil {
		b.root, err = indexer(search.MakeKeys[uint64](0), true, b.spent, limit)
	}
	b.limit = own
	for level := 1; b.queue.Len() > 0 && err == nil; level++ {
		groups := b.queue
		b.queue = mem.Pile[waiting]{}
		for g := range groups.All {
			if err = b.addNode(g, level, false); err != nil {
				break
			}
		}
	}
	if err != nil {
		return nil, err
	}
	b.nodes, b.bytes = b.newNodes.Join(make([]node, b.newNodes.Len())), int(b.spent)
	b.lines = b.newLines.Table() // Go's allocator starts a whole number of cache lines on one.
	b.groupEnds, b.groupNodes = b.newGroupEnds.Table(), b.newGroupNodes.Table()
	return b.Trie, nil
}

func (b *builder[S]) copyKeys(keys []S) {
	b.ends = make([]int, len(keys))
	text, end := make([]byte, b.spent-int64(len(keys))*mem.SizeOf[int]()), 0
	for i, key := range keys {
		mem.CopyString(text[end:], mem.View(key))
		end += len(key)
		b.ends[i] = end
	}
	b.text = mem.View(text)
}

// addNode gives a group its node, if there is room for that or it is needed.
func (b *builder[S]) addNode(g waiting, level int, needed bool) (err error) {
	first := b.Key(int(g.from))
	n := node{
		depth: commonDepth(first, b.Key(int(g.to)-1), g.depth), skipped: eightBytes(first, g.depth), from: g.from, to: g.to,
		firstLine: uint32(b.newLines.Len()), firstGroup: uint32(b.newGroupEnds.Len()),
	}
	for range b.eachGroup(&n) {
		n.count++
	}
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
	switch header := mem.SizeOf[index.Index[uint64]](); {
	case level == 0: // The header of the root's index is not counted, as that of an fbs.Index is not.
		err = b.addIndex(&n, true)
		b.root = n.index
	case n.count >= leastIndexedWords && room >= header:
		b.spent += header
		err = b.addIndex(&n, false)
	default:
		b.addLines(&n, lines)
		b.spent += wordsBytes
	}
	if !n.flat {
		b.addGroups(&n, level)
	}
	*g.node = uint32(b.newNodes.Len())
	b.newNodes.Add(n)
	return err
}

// addIndex gives a node an index of its words.
func (b *builder[S]) addIndex(n *node, isRoot bool) (err error) {
	words := search.MakeKeys[uint64](int(n.count))
	i := 0
	for word := range b.eachGroup(n) {
		words[i] = word
		i++
	}
	if n.index, err = b.indexer(words, isRoot, b.spent, b.limit); err == nil {
		_, bytes := n.index.About()
		b.spent = int64(bytes)
	}
	return err
}

// addLines puts the words of a node in that many lines.
func (b *builder[S]) addLines(n *node, count int) {
	lines, i := b.newLines.Extend(count), 0
	mem.Fill(lines[count-1][:], noWord)
	for word := range b.eachGroup(n) {
		lines[i/lineWords][i%lineWords] = word
		i++
	}
}

// addGroups describes the groups of a node on that level, and queues those that merit a node of their own.
func (b *builder[S]) addGroups(n *node, level int) {
	ends, nodes, i := b.newGroupEnds.Extend(int(n.count)+1), b.newGroupNodes.Extend(int(n.count)+1), 0
	ends[0] = n.from
	for word, end := range b.eachGroup(n) {
		i++
		ends[i] = end
		keys := end - ends[i-1]
		extraSteps := level + 1 + bits.Len32(keys) - bits.Len(uint(b.Len()))
		if word&0xff == goesOn && keys > mostLeafKeys && extraSteps <= mostExtraSteps {
			b.queue.Add(waiting{&nodes[i], ends[i-1], end, n.depth + wordBytes})
		}
	}
}

// eachGroup yields each word of a node, and the number of keys up to the last that has it.
func (b *builder[S]) eachGroup(n *node) iter.Seq2[uint64, uint32] {
	from, to, depth := n.from, n.to, n.depth
	return func(yield func(uint64, uint32) bool) {
		word := wordAt(b.Key(int(from)), depth)
		for i := from + 1; i < to; i++ {
			if next := wordAt(b.Key(int(i)), depth); next != word {
				if !yield(word, i) {
					return
				}
				word = next
			}
		}
		yield(word, to)
	}
}
