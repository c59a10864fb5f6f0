package main

import (
	"fmt"
	"slices"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/shapes"
)

// branchPrediction times Classic beside its branch-free twin, on queries that a predictor finds ever
// harder to learn. The paper stops at a period of 2,048, which today's predictors still learn.
func (b onFloats[T]) branchPrediction() error {
	const n, alternating = 15, 4 // The path to interval 4 goes left, right, left, right.
	t := &table{experiment: "branch", shape: shapes.Paper.Name, keyType: b.typeName(), edges: n}
	t.title = fmt.Sprintf("%s, %d edges, single queries by their period: million searches a second", t.keyType, n)
	twins := []fbs.Algorithm{fbs.Classic, fbs.ClassicMod}
	for _, a := range twins {
		t.columns = append(t.columns, column{a.String(), speedUnit})
	}
	r := shapes.Rand(b.seed)
	for round := range b.rounds {
		b.out.progress(t, round, b.rounds)
		edges := shapes.Edges[T](shapes.Paper, n, r)
		names, periods := []string{"AlwaysLeft", "Alternate"}, [][]T{edges[:1], edges[alternating:][:1]}
		for period := 1; period <= freshQueries; period *= 2 {
			names, periods = append(names, fmt.Sprint("Period", period)), append(periods, shapes.Midpoints(edges, period, r))
		}
		var contenders []rival[T]
		for _, a := range twins {
			ix, err := b.build(edges, fbs.WithAlgorithm(a))
			if err != nil {
				return err
			}
			contenders = append(contenders, rival[T]{variant: a.String(), search: ix.oneByOne})
		}
		for i, period := range periods {
			w := newWorkload(edges, slices.Repeat(period, max(paperQueries/len(period), 1)), paperQueries)
			for j := range contenders {
				contenders[j].name = names[i]
			}
			if err := b.time(t, w, contenders); err != nil {
				return err
			}
		}
	}
	return b.out.print(t)
}
