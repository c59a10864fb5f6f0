package main

import (
	"fmt"
	"math/rand/v2"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/shapes"
)

const (
	paperQueries = 2048    // The paper repeats this many queries.
	freshQueries = 1 << 20 // No branch predictor or cache can learn this many.
	freshBatch   = 1 << 14 // Even the slowest rival answers this many in a few turns' time.
)

// throughput makes the tables of the paper's appendix, on new edges and queries in each round.
func (b onFloats[T]) throughput() error {
	for _, shape := range b.shapes {
		for _, n := range b.sizes {
			t := b.speedTable("throughput", shape.Name, n, paperQueries)
			r := shapes.Rand(b.seed)
			for round := range b.rounds {
				b.out.progress(t, round, b.rounds)
				edges := shapes.Edges[T](shape, n, r)
				w := newWorkload(edges, shapes.Midpoints(edges, paperQueries, r), paperQueries)
				if b.fresh {
					w = b.freshWorkload(edges, freshQueries, r)
				}
				if err := b.race(t, w); err != nil {
					return err
				}
			}
			if err := b.out.print(t); err != nil {
				return err
			}
		}
	}
	return nil
}

func (b typed[T]) freshWorkload(edges []T, queries int, r *rand.Rand) workload[T] {
	return newWorkload(edges, b.queries(edges, queries, r), freshBatch)
}

func (b typed[T]) speedTable(experiment, shape string, edges, queries int) *table {
	if b.fresh {
		queries = freshQueries
	}
	t := &table{experiment: experiment, shape: shape, keyType: b.typeName(), edges: edges, queries: queries}
	t.title = fmt.Sprintf("%s, %d edges (%s), %d queries: million searches a second", t.keyType, edges, shape, queries)
	for _, name := range variants() {
		t.columns = append(t.columns, column{name, speedUnit})
	}
	return t
}

// raceBytes is the most memory for the indexes that take turns. Beyond it, a round is run in several heats.
const raceBytes = 1 << 30

// race runs one round, of all the algorithms and baselines.
func (b typed[T]) race(t *table, w workload[T]) error {
	var heat []rival[T]
	bytes := 0
	for _, a := range fbs.Algorithms() {
		if !b.wants(a.String()) {
			continue
		}
		t.addRow(a.String())
		all, err := b.rivals(a, w.edges)
		if err != nil {
			return err
		}
		for _, r := range all {
			heat, bytes = append(heat, r), bytes+r.bytes
		}
		if bytes > raceBytes {
			if err := b.time(t, w, heat); err != nil {
				return err
			}
			heat, bytes = nil, 0
		}
	}
	for _, base := range baselines[T]() {
		if b.wants(base.name) && len(w.edges) <= base.maxEdges {
			heat = append(heat, base.rival(w.edges))
		}
	}
	return b.time(t, w, heat)
}

// time checks the rivals, and then times them in short turns, so that a noisy spell hits all alike.
func (b typed[T]) time(t *table, w workload[T], all []rival[T]) error {
	for _, r := range all {
		t.addRow(r.name)
		if err := w.verify(r); err != nil {
			return err
		}
	}
	for range b.turns {
		for _, r := range all {
			t.add(r.name, r.variant, w.measure(r, b.slot))
		}
	}
	return nil
}
