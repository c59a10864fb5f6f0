package radix

import (
	"errors"

	"github.com/fbs/fbs/internal/binary"
	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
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
