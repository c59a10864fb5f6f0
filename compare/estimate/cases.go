package main

import (
	"fmt"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/hist"
	"github.com/fbs/fbs/internal/shapes"
	"github.com/fbs/fbs/interp"
)

// queries are enough to hide a call into C, and few enough to trace in seconds.
const queries = 2048

// A batch is prepared outside the trace.
type batch struct {
	name    string
	prepare func() (run func())
}

func search[T fbs.Float](s shapes.Shape, n int) batch {
	return batch{fmt.Sprintf("%d %T edges, %s", n, T(0), s.Name), func() func() {
		edges := shapes.Edges[T](s, n, shapes.Rand(1))
		zs, dst := shapes.Queries(edges, queries, shapes.Rand(2)), make([]int32, queries)
		ix, err := fbs.New(edges)
		check(err)
		return func() { ix.SearchBatch(dst, zs) }
	}}
}

func job(name string, prepare func(edges, zs []float64) (run func())) batch {
	return batch{name, func() func() {
		edges := shapes.Edges[float64](shapes.Log, 255, shapes.Rand(1))
		return prepare(edges, shapes.Queries(edges, queries, shapes.Rand(2)))
	}}
}

func cases() (all []batch) {
	for _, c := range []struct {
		shape shapes.Shape
		n     int
	}{{shapes.Log, 15}, {shapes.Equal, 255}, {shapes.Log, 255}, {shapes.Clustered, 1023}} {
		all = append(all, search[float32](c.shape, c.n), search[float64](c.shape, c.n))
	}
	return append(all, job("`AddBatch`", func(edges, zs []float64) func() {
		h, err := hist.New(edges)
		check(err)
		return func() { h.AddBatch(zs) }
	}), job("`PredictBatch`, linear", func(edges, zs []float64) func() {
		curve, err := interp.NewLinear(edges, edges)
		check(err)
		return func() { curve.PredictBatch(zs, zs) }
	}))
}
