package radix

import (
	"errors"
	"math"
	"math/bits"

	"github.com/fbs/fbs/internal/binary"
	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

const (
	cellBytes = 4

	// Where the budget has no room for a node, a crowded cell with up to this many keys does without one.
	mostCellKeys = 64

	// A cell with more keys than this is also crowded if they are all equal, since its node spares reading any of them.
	longRun = 16

	// With this many cells, each node settles at least two bits of the query, which bounds the depth.
	fewestCells = 8

	// A table takes between these shares of its bytes for its own cells, and leaves the rest to the nodes below it.
	// The first is for keys that would all crowd its cells, and the second for keys of which none would.
	leastOwnShare, mostOwnShare = 0.25, 0.97
)

const (
	// A table takes the most cells for each key if the cache has room for them. One search of random keys in 200 then needs
	// a second group of four keys. With the fewest, one in 20 does, which costs less than the misses of a larger table.
	mostCellsPerKey, fewestCellsPerKey = 1.5, 0.67

	// A cell with more keys than this is crowded. Within the caches, a node costs about as much as two groups of four keys.
	// Beyond them it costs two misses. In that time a search can stride through 192 keys, which are 12 or 24 cache lines.
	cachedCellKeys, uncachedCellKeys = 8, 192

	// Keys count as cached up to the size of the second-level cache. If that is under 1 MiB, the third level stretches it
	// to twice its size, but no further than this. Even a third level that many cores share keeps so much for one of them.
	keptInThirdLevel = 1 << 20

	rootSteps = 5  // subtract, check the range, multiply, and check the cell
	nodeSteps = 10 // find the node, clamp, subtract, check its spacing, shift, add, and check the cell
)

var errNoRoom = errors.New("would need more memory for these edges than the limit leaves")

// Plan builds the table, since only that tells how many bytes it takes. Auto nearly always keeps it.
func Plan[T number.Integer](r *search.Request[T]) (search.Plan, error) {
	keys, m := &r.Keys, r.Machine
	t := &Table[T]{
		first: keys.First, span: uint64(keys.Last) - uint64(keys.First), below: keys.Below,
		keys:     r.FromFirstEdge[:len(r.FromFirstEdge)+search.Lookahead],
		uncached: float64(keys.Bytes()) > min(2*m.Caches[1], max(m.Caches[1], keptInThirdLevel)),
		inMemory: m.FarOutgrowsL2(keys.Bytes()),
	}
	spareCache := m.UsableL2() - float64(keys.Bytes())
	b := builder[T]{
		table: t, room: r.Budget, cellKeys: cachedCellKeys,
		cellsPerKey: min(max(spareCache/cellBytes/float64(keys.Count), fewestCellsPerKey), mostCellsPerKey),
	}
	if t.uncached {
		b.cellKeys = uncachedCellKeys
	}
	if !b.build(int(keys.Base)+1, len(r.FromFirstEdge)) {
		if r.MustInline {
			return search.Plan{}, errNoRoom
		}
		// The nodes share out the budget before they know what lies below them, so a larger budget can fail where a smaller one
		// sufficed. A binary search takes over then, since it fits any budget.
		return binary.Plan(r, binary.Offset)
	}
	bytes, meanNodes := r.Budget-b.room, float64(b.keysInNodes)/float64(keys.Count)
	work := rootWork(m, 0, 0)
	if t.uncached {
		work = rootWork(m, bytes, keys.Bytes())
	}
	work = work.Sometimes(meanNodes, m.Work().Steps(nodeSteps).Load(0).TreeLevel())
	return search.Plan{Table: t, Bytes: bytes, Work: work, Inlined: true}, nil
}

// rootWork estimates a search that passes no node, in a table and among keys of those sizes.
func rootWork(m *cost.Machine, tableBytes, keyBytes int64) cost.Work {
	return m.Work().Steps(rootSteps).Load(tableBytes).Node(4*m.KeyBytes, keyBytes)
}

// LeastWork returns a lower bound on what a search takes.
func LeastWork(m *cost.Machine, _ int) cost.Work { return rootWork(m, 0, 0) }

// A builder makes the root, and then the nodes a level at a time.
type builder[T number.Integer] struct {
	table       *Table[T]
	cellsPerKey float64
	cellKeys    uint32 // a cell with more is crowded
	room        int64  // the bytes that are left of the budget

	// These become the table's nodes and cells. Only building tells how many there are.
	newNodes mem.Pile[node[uint64]] // They are widened, so that one Pile is compiled for all types.
	newCells mem.Pile[uint32]

	queue       mem.Pile[crowdedCell] // the crowded cells, level by level
	keysInQueue int                   // the keys of the cells that are still waiting for their nodes
	keysInNodes int64                 // the keys of all nodes so far, so that a key counts once for each node above it
}

// A crowdedCell is waiting for its node.
type crowdedCell struct {
	cell     *uint32
	from, to uint32 // the range of its keys
}

// build indexes keys[from:to], and reports whether the budget had room for that.
func (b *builder[T]) build(from, to int) bool {
	if !b.buildRoot(from, to) {
		return false
	}
	for c := range b.queue.All {
		if !b.buildNode(c) {
			return false
		}
	}
	b.table.cells, b.table.nodes = b.newCells.Table(), mem.Exact[node[T]](b.newNodes.Len())[:0]
	for n := range b.newNodes.All {
		b.table.nodes = append(b.table.nodes, node[T]{T(n.low), T(n.high), n.pivot, n.offset, n.shift})
	}
	return true
}

// buildRoot cuts the range of keys[from:to] into equal cells, and queues the crowded ones.
func (b *builder[T]) buildRoot(from, to int) bool {
	s, cells := b.shapeFor(b.table.keys[from:to], b.cellsPerKey, float64(b.room))
	switch {
	case s != equal: // The root becomes a single crowded cell, so that its node can have geometric cells.
	case uint64(cells) > b.table.span: // Each value can have a cell.
		b.table.scale = math.MaxUint64
	default:
		b.table.scale, _ = bits.Div64(uint64(cells-1), 0, b.table.span)
	}
	last, _ := bits.Mul64(b.table.span, b.table.scale)
	if b.room -= cellBytes * int64(last+1); b.room < 0 {
		return false
	}
	b.table.root = mem.Exact[uint32](int(last) + 1)
	ends, first, scale := b.table.root, uint64(b.table.first), b.table.scale
	for i, key := range b.table.keys[from:to] {
		cell, _ := bits.Mul64(uint64(key)-first, scale)
		ends[cell] = uint32(from + i + 1)
	}
	b.endsToStarts(b.table.root, uint32(from))
	if mostlyEmpty(b.table.root) {
		answerEmptyCells(b.table.root)
	}
	return true
}

// mostlyEmpty reports whether nearly all cells are empty, going by a sample. Only then can the CPU predict that a query's
// cell holds no start, and so only then does answering the empty cells pay.
func mostlyEmpty(starts []uint32) bool {
	const samples, exceptions = 32, 4
	used := 0
	for j := 1; j < len(starts) && used <= exceptions; j += len(starts)/samples + 1 {
		used += number.Bit[int](starts[j-1] != starts[j])
	}
	return len(starts) >= samples && used <= exceptions
}

// answerEmptyCells marks each cell that has the same start as the next. All of its queries have that count.
func answerEmptyCells(starts []uint32) {
	for j := 1; j < len(starts); j++ {
		if starts[j-1] == starts[j] {
			starts[j-1] += answered
		}
	}
}

// buildNode gives a crowded cell its node, or leaves it its start if it can do without. It reports whether there was room.
// The cells in the queue share the room in proportion to their keys.
func (b *builder[T]) buildNode(c crowdedCell) bool {
	keys, nodeBytes := b.table.keys[c.from:c.to], mem.SizeOf[node[T]]()
	bytes := float64(b.room)*float64(len(keys))/float64(b.keysInQueue) - float64(nodeBytes)
	b.keysInQueue -= len(keys)
	if bytes < fewestCells*cellBytes && len(keys) <= mostCellKeys {
		return true
	}
	const roundedDown = 4.0 / 3 // A node's shift leaves from half to all of the cells that are asked for.
	s, cells := b.shapeFor(keys, roundedDown*b.cellsPerKey, bytes)
	n, cells := newNode(keys, s, cells)
	if b.room -= nodeBytes + cellBytes*int64(cells); b.room < 0 || int64(b.newCells.Len())+int64(cells) > math.MaxUint32 || b.newNodes.Len() > math.MaxUint32-crowded {
		return false
	}
	firstCell := uint32(b.newCells.Len())
	ends := b.newCells.Extend(cells)
	for i, key := range keys {
		ends[cellOf(&n, key)] = c.from + uint32(i) + 1
	}
	if cellPerValue(&n) { // Each cell then has one answer. This is also how a search skips a run of equal keys.
		count := c.from
		for j, end := range ends {
			count = max(count, end)
			ends[j] = answered + count
		}
	} else {
		b.endsToStarts(ends, c.from)
	}
	*c.cell = crowded + uint32(b.newNodes.Len())
	b.newNodes.Add(node[uint64]{uint64(n.low), uint64(n.high), n.pivot, n.offset + firstCell, n.shift})
	b.keysInNodes += int64(len(keys))
	return true
}

// endsToStarts takes cells that each hold the position after their last key, or 0 if they have none. It gives each its
// start instead, and queues the crowded ones.
func (b *builder[T]) endsToStarts(cells []uint32, start uint32) {
	neverCrowded := min(b.cellKeys, longRun)
	for j, end := range cells {
		cells[j], end = start, max(end, start)
		if n := end - start; n > neverCrowded && (n > b.cellKeys || b.table.keys[start] == b.table.keys[end-1]) {
			b.queue.Add(crowdedCell{&cells[j], start, end})
			b.keysInQueue += int(n)
		}
		start = end
	}
}

// shapeFor returns the spacing and the number of cells for these keys. The bytes also have to pay for the nodes below,
// so the more of the keys will be crowded, the fewer cells it takes.
func (b *builder[T]) shapeFor(keys []T, cellsPerKey, bytes float64) (best spacing, cells int) {
	// A search takes longer to find a geometric cell. So those are tried only if equal cells would leave a quarter of the keys
	// in crowded cells. They must then cut that share to a third of what it was, although here a cell counts as crowded
	// with half as many keys.
	const manyCrowded, gain = 0.25, 3
	affordable := bytes / cellBytes
	cells = max(int(min(cellsPerKey*float64(len(keys)), mostOwnShare*affordable)), fewestCells)
	crowdedWith := func(s spacing, cellKeys uint32) float64 {
		n, _ := newNode(keys, s, cells)
		return crowdedShare(&n, keys, int(cellKeys))
	}
	share := crowdedWith(equal, b.cellKeys)
	for _, s := range [...]spacing{growingUpward, growingDownward} {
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
