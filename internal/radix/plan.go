package radix

import (
	"errors"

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

var (
	errFloats = errors.New("would need integers")
	errNoRoom = errors.New("would need more memory for these edges than the limit leaves")
)

// Plan builds the table, since only that tells how many bytes it takes. Auto nearly always keeps it.
func Plan[T number.Any](r *search.Request[T]) (search.Plan[T], error) {
	keys, m := &r.Keys, r.Machine
	switch {
	case number.IsFloat[T]():
		return search.Plan[T]{}, errFloats
	case !r.CanWinInlined(work[T](m, 0)):
		return search.Plan[T]{}, search.ErrTooSlow
	}
	t := &Table[T]{
		first: keys.First, span: uint64(keys.Last) - uint64(keys.First), below: keys.Below,
		keys:     r.FromFirstEdge[:len(r.FromFirstEdge)+search.Lookahead],
		uncached: float64(keys.Bytes()) > min(2*m.Caches[1], max(m.Caches[1], keptInThirdLevel)),
		inMemory: m.FarOutgrowsL2(keys.Bytes()),
	}
	spareCache := m.UsableL2() - float64(keys.Bytes())
	b := builder[T]{
		Table: t, room: r.Budget, cellKeys: cachedCellKeys,
		cellsPerKey: min(max(spareCache/cellBytes/float64(keys.Count), fewestCellsPerKey), mostCellsPerKey),
	}
	if t.uncached {
		b.cellKeys = uncachedCellKeys
	}
	if !b.build(int(keys.Base)+1, len(r.FromFirstEdge)) {
		if r.ByName {
			return planFlat(r), nil
		}
		return search.Plan[T]{}, errNoRoom
	}
	meanNodes := float64(b.keysInNodes) / float64(keys.Count)
	// A small index may still do better with package quick.
	return search.Plan[T]{Table: t, Bytes: r.Budget - b.room, Work: work[T](m, meanNodes), Inlined: true, Final: !m.Small}, nil
}

// work estimates one search that passes so many nodes on average.
//
// It leaves out cache misses, which this search hides better than the others by guessing its answer. Only a small index
// counts the nodes, to weigh them against package quick. Among more keys, crowding slows every other table at least as much.
func work[T number.Any](m *cost.Machine, nodes float64) cost.Work {
	w := m.Work().Steps(rootSteps).Load(0).Node(4*number.Size[T](), 0)
	if m.Small {
		w = w.Sometimes(nodes, m.Work().Steps(nodeSteps).Load(0).TreeLevel())
	}
	return w
}
