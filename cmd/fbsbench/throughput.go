package main

import (
	"fmt"
	"math/rand/v2"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/shapes"
)

const (
	paperQueries = 2048
	freshQueries = 1 << 20
	freshBatch   = 1 << 14
)

// throughput makes the tables of the paper's appendix, on new edges and queries in each round.
func (b typed[T]) throughput() error {
	for _, shape := range b.shapes {
		for _, n := range b.sizes {
			t := b.speedTable("throughput", shape.Name, n, paperQueries)
			r := shapes.Rand(b.seed)
			for round := range b.rounds {
				b.out.progress(t, round, b.rounds)
				edges := shapes.Edges[T](shape, n, r)
				w := newWorkload(edges, shapes.Midpoints(edges, paperQueries, r), paperQueries)
				if b.fresh {
					w = freshWorkload(edges, freshQueries, r)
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

func freshWorkload[T float](edges []T, queries int, r *rand.Rand) workload[T] {
	return newWorkload(edges, shapes.Queries(edges, queries, r), freshBatch)
}

func (b typed[T]) speedTable(experiment, shape string, edges, queries int) *table {
	if b.fresh {
		queries = freshQueries
	}
	t := &table{experiment: experiment, shape: shape, floatType: b.typeName(), edges: edges, queries: queries}
	t.title = fmt.Sprintf("%s, %d edges (%s), %d queries: million searches a second", t.floatType, edges, shape, queries)
	for _, name := range variants() {
		t.columns = append(t.columns, column{name, speedUnit})
	}
	return t
}

// race runs one round: each algorithm is built and timed in turn, and then each baseline.
func (b typed[T]) race(t *table, w workload[T]) error {
	for _, a := range fbs.Algorithms() {
		if !b.wants(a.String()) {
			continue
		}
		all, err := rivals(a, w.edges)
		if err == nil {
			err = b.time(t, a.String(), w, all...)
		}
		if err != nil {
			return err
		}
	}
	for _, base := range baselines[T]() {
		if b.wants(base.name) && len(w.edges) <= base.maxEdges {
			if err := b.time(t, base.name, w, base.rival(w.edges)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (b typed[T]) time(t *table, row string, w workload[T], all ...rival[T]) error {
	t.addRow(row)
	for _, r := range all {
		speed, err := w.measure(r, b.slot)
		if err != nil {
			return err
		}
		t.add(row, r.variant, speed)
	}
	return nil
}
