package radix

import (
	"errors"
	"math"
	"math/bits"

	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

const (
	cellBytes = 4

	// With the most cells a key, one search of random keys in 200 takes a second step. With the fewest, one in 20 does,
	// which costs less than the misses of a larger table.
	mostCellsPerKey, fewestCellsPerKey = 1.5, 0.67

	// A cell with more keys than this is crowded. A node costs about as much as two steps within the caches.
	// Beyond them it costs a miss, for which a search can step through a few cache lines.
	cachedCellKeys, uncachedCellKeys = 8, 16
	// Where the budget has no room for a node, a cell may keep up to this many.
	mostCellKeys = 64

	// With this many cells, each node settles at least two bits of the query, which bounds the depth.
	fewestCells = 8

	// A table takes between these shares of its bytes for its own cells, and leaves the rest to the nodes below it.
	// The first is for keys that would all crowd its cells, and the second for keys of which none would.
	leastOwnShare, mostOwnShare = 0.25, 0.97

	rootSteps = 5 // subtract, check the range, multiply, and check the cell
)

var (
	errFloats = errors.New("would need integers")
	errNoRoom = errors.New("would need more memory for these edges than the limit leaves")
)

// Plan builds the table, since only that tells how many bytes it takes. Little is wasted so: where Auto lets it get
// that far, nothing else is quicker.
func Plan[T number.Any](r *search.Request[T]) (search.Plan[T], error) {
	if number.IsFloat[T]() {
		return search.Plan[T]{}, errFloats
	}
	keys, m := &r.Keys, r.Machine
	if !(work[T](m, keys.Bytes()).GoPrice(0, true) < r.ToBeat) {
		return search.Plan[T]{}, search.ErrTooSlow
	}
	t := &Table[T]{
		first: keys.First, span: uint64(keys.Last) - uint64(keys.First),
		keys: r.Edges[:len(r.Edges)+search.Lookahead], below: keys.Below, above: keys.Above,
	}
	spareCache := m.SecondLevelShare() - float64(keys.Bytes())
	b := builder[T]{
		Table: t, room: r.Budget, cellKeys: cachedCellKeys,
		cellsPerKey: min(max(spareCache/cellBytes/float64(keys.Count), fewestCellsPerKey), mostCellsPerKey),
	}
	if float64(keys.Bytes()) > m.Caches[1] {
		t.uncachedKeys, b.cellKeys = t.keys, uncachedCellKeys
	}
	if !b.build(int(keys.Base)+1, len(r.Edges)) {
		return search.Plan[T]{}, errNoRoom
	}
	return search.Plan[T]{Table: t, Bytes: r.Budget - b.room, Work: work[T](m, keys.Bytes()), Inlined: true, Final: true}, nil
}

// work estimates one search. It leaves out the nodes, since keys that need them slow every other table more.
func work[T number.Any](m *cost.Machine, keyBytes int64) cost.Work {
	return m.Work().Steps(rootSteps).Load(0).Node(4*number.Size[T](), keyBytes)
}

// A builder makes the root, and then the nodes a level at a time.
type builder[T number.Any] struct {
	*Table[T]
	cellsPerKey float64
	cellKeys    uint32 // a cell with more is crowded
	room        int64  // the bytes that are left of the budget

	queue       []crowdedCell
	keysInQueue int // of the cells that are still waiting for their nodes
}

// A crowdedCell has keys[from:to]. It is root[at] if it was queued first, and otherwise cells[at].
type crowdedCell struct{ at, from, to uint32 }

// build indexes keys[from:to], and reports whether the budget had room for that.
func (b *builder[T]) build(from, to int) bool {
	if !b.buildRoot(from, to) {
		return false
	}
	inRoot := len(b.queue)
	b.cells = make([]uint32, 0, min(b.room/cellBytes, int64(2*b.cellsPerKey*float64(b.keysInQueue))))
	b.nodes = make([]node[T], 0, inRoot)
	for i := 0; i < len(b.queue); i++ {
		c := b.queue[i]
		cell, ok := b.buildNode(c)
		switch {
		case !ok:
			return false
		case i < inRoot:
			b.root[c.at] = cell
		default:
			b.cells[c.at] = cell
		}
	}
	b.cells, b.nodes = mem.Clone(b.cells, 0), mem.Clone(b.nodes, 0) // to let go of their spare capacity
	return true
}

func (b *builder[T]) buildRoot(from, to int) bool {
	s, cells := b.shapeFor(b.keys[from:to], b.cellsPerKey, b.room)
	switch {
	case s != equal: // The root is a single crowded cell, and its node has that scale.
	case uint64(cells) > b.span: // Each value can have a cell.
		b.scale = math.MaxUint64
	default:
		b.scale, _ = bits.Div64(uint64(cells-1), 0, b.span)
	}
	last, _ := bits.Mul64(b.span, b.scale)
	if b.room -= cellBytes * int64(last+1); b.room < 0 {
		return false
	}
	b.root = mem.Exact[uint32](int(last) + 1)
	ends, first, scale := b.root, uint64(b.first), b.scale
	for i, key := range b.keys[from:to] {
		cell, _ := bits.Mul64(uint64(key)-first, scale)
		ends[cell] = uint32(from + i + 1)
	}
	b.endsToStarts(b.root, 0, uint32(from))
	return true
}

// buildNode gives a crowded cell its node, and returns what the cell is to hold from then on.
// The cells in the queue share the room in proportion to their keys.
func (b *builder[T]) buildNode(c crowdedCell) (cell uint32, ok bool) {
	keys, nodeBytes := b.keys[c.from:c.to], mem.SizeOf[node[T]]()
	bytes := int64(float64(b.room)*float64(len(keys))/float64(b.keysInQueue)) - nodeBytes
	b.keysInQueue -= len(keys)
	if bytes < fewestCells*cellBytes && len(keys) <= mostCellKeys {
		return c.from, true
	}
	const roundedDown = 4.0 / 3 // A node's shift leaves from half to all of the cells that are asked for.
	s, cells := b.shapeFor(keys, roundedDown*b.cellsPerKey, bytes)
	n, cells := newNode(keys, s, cells)
	if b.room -= nodeBytes + cellBytes*int64(cells); b.room < 0 || int64(len(b.cells))+int64(cells) > math.MaxUint32 {
		return 0, false
	}
	firstCell := uint32(len(b.cells))
	b.cells = append(b.cells, make([]uint32, cells)...)
	ends := b.cells[firstCell:]
	for i, key := range keys {
		ends[n.cellOf(key)] = c.from + uint32(i) + 1
	}
	if n.exact() { // The queries of a cell have then passed its keys too, which is how a search skips a run of equal keys.
		passed := c.from
		for j, end := range ends {
			passed = max(passed, end)
			ends[j] = passed
		}
	} else {
		b.endsToStarts(ends, firstCell, c.from)
	}
	n.offset += firstCell
	b.nodes = append(b.nodes, n)
	return crowded + uint32(len(b.nodes)-1), true
}

// endsToStarts finishes cells, of which the first is at firstCell, and queues the crowded ones.
// Each holds the position after its last key, or 0 if it has none.
func (b *builder[T]) endsToStarts(cells []uint32, firstCell, start uint32) {
	cellKeys := b.cellKeys
	for j, end := range cells {
		cells[j], end = start, max(end, start)
		if end-start > cellKeys {
			b.queue, b.keysInQueue = append(b.queue, crowdedCell{firstCell + uint32(j), start, end}), b.keysInQueue+int(end-start)
		}
		start = end
	}
}

// shapeFor returns the scale and the number of cells for these keys, out of bytes that also have to pay for the nodes
// below. The more of the keys will be crowded, the more it leaves for those.
func (b *builder[T]) shapeFor(keys []T, cellsPerKey float64, bytes int64) (best scale, cells int) {
	// Geometric cells take longer to find. So they must part most of the keys that equal ones would not, with room to spare.
	const manyCrowded, gain = 0.25, 3
	affordable := float64(bytes) / cellBytes
	cells = max(int(min(cellsPerKey*float64(len(keys)), mostOwnShare*affordable)), fewestCells)
	crowdedWith := func(s scale, cellKeys uint32) float64 {
		n, _ := newNode(keys, s, cells)
		return n.crowdedShare(keys, int(cellKeys))
	}
	share := crowdedWith(equal, b.cellKeys)
	for _, s := range [...]scale{growingUpward, growingDownward} {
		if share < manyCrowded {
			break
		}
		if geometric := crowdedWith(s, b.cellKeys/2); gain*geometric < share {
			best, share = s, geometric
		}
	}
	ownShare := max(mostOwnShare-share, leastOwnShare)
	return best, max(int(min(float64(cells), ownShare*affordable)), fewestCells)
}
