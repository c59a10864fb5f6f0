package main

import (
	"fmt"
	"log"
	"math"
	"slices"

	gonum "gonum.org/v1/gonum/interp"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/hist"
	"github.com/fbs/fbs/internal/shapes"
	"github.com/fbs/fbs/interp"
	"github.com/fbs/fbs/quantize"
)

func jobRow(job, rival string, ours, theirs func()) {
	t := race(values, ours, theirs)
	fmt.Printf("| %s | %s | %s | %s |\n", job, rival, nanos(t[1]), beside(t[0], t[1]))
}

func jobs() {
	fmt.Println("| job | the loop that it replaces | loop | fbs |\n|---|---|--:|--:|")
	const n, search = 255, "`slices.BinarySearch`"
	equal, edges := shapes.Edges[float64](shapes.Equal, n, shapes.Rand(1)), shapes.Edges[float64](shapes.Log, n, shapes.Rand(1))
	even, zs := shapes.Queries(equal, values, shapes.Rand(2)), shapes.Queries(edges, values, shapes.Rand(2))
	counts, sums, weights := make([]int, n+1), make([]float64, n+1), slices.Repeat([]float64{0.5}, values)

	bins, low, high := must(hist.New(equal)), equal[0], equal[n-1]
	jobRow("`AddBatch`, equal bins", "multiply and truncate, which is inexact", func() { bins.AddBatch(even) }, func() {
		scale := (n - 1) / (high - low)
		for _, z := range even {
			if z >= low && z < high {
				counts[int((z-low)*scale)]++
			}
		}
	})
	h := must(hist.New(edges))
	jobRow("`AddBatch`", search, func() { h.AddBatch(zs) }, func() {
		for _, z := range zs {
			i, _ := slices.BinarySearch(edges, z)
			counts[i]++
		}
	})
	jobRow("`AddWeighted`", search, func() { h.AddWeighted(zs, weights) }, func() {
		for k, z := range zs {
			i, _ := slices.BinarySearch(edges, z)
			sums[i] += weights[k]
		}
	})
	curves(edges, zs)
	book, codes, middles := must(quantize.New(edges)), make([]uint8, values), make([]float64, n-1)
	for i := range middles {
		middles[i] = (edges[i] + edges[i+1]) / 2
	}
	jobRow("`Encode`", search, func() { book.Encode(codes, zs) }, func() {
		for k, z := range zs {
			i, _ := slices.BinarySearch(middles, z)
			codes[k] = uint8(i)
		}
	})
}

func curves(xs, zs []float64) {
	ys, dst := make([]float64, len(xs)), make([]float64, values)
	for i, x := range xs {
		ys[i] = math.Sin(math.Log(x))
	}
	row := func(name string, ours *interp.Curve[float64], theirs gonum.FittablePredictor, zs []float64) {
		if err := theirs.Fit(xs, ys); err != nil {
			log.Fatal(err)
		}
		jobRow("`PredictBatch`, "+name, "gonum's `Predict`", func() { ours.PredictBatch(dst, zs) }, func() {
			for k, z := range zs {
				dst[k] = theirs.Predict(z)
			}
		})
	}
	sorted := slices.Sorted(slices.Values(zs))
	row("linear", must(interp.NewLinear(xs, ys)), &gonum.PiecewiseLinear{}, zs)
	row("linear, sorted", must(interp.NewLinear(xs, ys)), &gonum.PiecewiseLinear{}, sorted)
	row("cubic", must(interp.NewCubic(xs, ys)), &gonum.NaturalCubic{}, zs)
	row("monotone", must(interp.NewMonotone(xs, ys)), &gonum.FritschButland{}, zs)
	row("monotone, sorted", must(interp.NewMonotone(xs, ys)), &gonum.FritschButland{}, sorted)
}

func parallel() {
	fmt.Println("| queries | one worker | two |\n|--:|--:|--:|")
	edges := shapes.Edges[float64](shapes.Log, 4095, shapes.Rand(1))
	ix := must(fbs.New(edges))
	for _, m := range []int{1 << 20, 1 << 24} {
		zs, dst := shapes.Queries(edges, m, shapes.Rand(2)), make([]int32, m)
		t := race(m, func() { ix.SearchParallel(dst, zs, 1) }, func() { ix.SearchParallel(dst, zs, 2) })
		fmt.Printf("| %s | %s | %s |\n", withCommas(m), nanos(t[0]), beside(t[1], t[0]))
	}
}
