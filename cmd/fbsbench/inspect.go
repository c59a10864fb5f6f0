package main

import (
	"fmt"
	"strings"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/shapes"
)

// inspectQueries are more than a branch predictor learns.
const inspectQueries = 1 << 16

// inspect reports what Auto picks for the user's edges, beside every alternative.
func (b typed[T]) inspect() error {
	edges := make([]T, len(b.file.edges))
	for i, x := range b.file.edges {
		edges[i] = T(x)
	}
	auto, err := fbs.New(edges)
	if err != nil {
		return err
	}
	t, info := b.speedTable("edges", "file", len(edges), inspectQueries), auto.Info()
	t.columns = append(t.columns, column{"Bytes", bytesUnit})
	t.before = append(b.file.summary(b.typeName()),
		fmt.Sprintf("Auto picks %v on %v, in %d bytes (%.1f an edge).",
			info.Algorithm, info.ISA, info.Bytes, float64(info.Bytes)/float64(len(edges))),
		info.Reason)
	w := freshWorkload(edges, t.queries, shapes.Rand(b.seed))
	for round := range b.rounds {
		b.out.progress(t, round, b.rounds)
		if err := b.race(t, w); err != nil {
			return err
		}
	}
	for _, a := range fbs.Algorithms() {
		if !b.wants(a.String()) {
			continue
		}
		if ix, err := fbs.New(edges, fbs.WithAlgorithm(a)); err == nil {
			t.add(a.String(), "Bytes", float64(ix.Info().Bytes))
		} else {
			t.after = append(t.after, strings.TrimPrefix(err.Error(), fbs.ErrInfeasible.Error()+": ")+".")
		}
	}
	return b.out.print(t)
}
