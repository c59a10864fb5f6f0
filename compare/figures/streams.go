package main

import (
	"fmt"
	"log"
	"math"
	"slices"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/hist"
	"github.com/fbs/fbs/internal/shapes"
	"github.com/fbs/fbs/interp"
)

// This file times queries as they come in practice: from memory, in order, or too few to repay an index.

// memory times each call on a column that no cache holds, and on a part of it that stays cached.
func memory() {
	fmt.Println("| call | edges | `slices.BinarySearch` | cached | from memory |\n|---|---|--:|--:|--:|")
	const column, cached = 1 << 24, 1 << 14
	for _, s := range []shapes.Shape{shapes.Equal, shapes.Log, shapes.Clustered} {
		edges := shapes.Edges[float64](s, 4095, shapes.Rand(1))
		zs, dst, ys := shapes.Queries(edges, column, shapes.Rand(2)), make([]int32, column), make([]float64, column)
		row := func(name string, call func(m int)) {
			t := race(1, func() { binarySearch(edges)(dst, zs[:values]) }, func() { call(cached) }, func() { call(column) })
			fmt.Printf("| `%s` | %s | %.0f | %s | %s |\n", name, shapeNames[s.Name], t[0]/values, nanos(t[1]/cached), beside(t[2]/column, t[0]/values))
		}
		ix, h, curve := must(fbs.New(edges)), must(hist.New(edges)), must(interp.NewLinear(edges, edges))
		row("SearchBatch", func(m int) { ix.SearchBatch(dst, zs[:m]) })
		if s.Name == shapes.Log.Name {
			row("AddBatch", func(m int) { h.AddBatch(zs[:m]) })
			row("PredictBatch", func(m int) { curve.PredictBatch(ys, zs[:m]) })
		}
	}
}

// mergeLoop is how one searches queries that are known to ascend.
func mergeLoop(dst []int32, edges, zs []int64) {
	i := 0
	for k, z := range zs {
		for i < len(edges) && edges[i] <= z {
			i++
		}
		dst[k] = int32(i - 1)
	}
}

// arrivals returns n ascending times at random within about a quarter of an hour, in nanoseconds.
func arrivals(n int, seed uint64) []int64 {
	const start, span = 1.7e18, 1e12
	r, times := shapes.Rand(seed), make([]int64, n)
	for i := range times {
		times[i] = start + r.Int64N(span)
	}
	slices.Sort(times)
	return times
}

// A series is the times of its samples, and the times that are looked up among them.
type series struct{ edges, zs []int64 }

// ordered times ascending queries: in one long series of random times, and in many short ones of regular times.
func ordered() {
	fmt.Println("| times | queries | edges | merge loop | `slices.BinarySearch` | `SearchSortedInt` | `SearchBatch` |\n|---|--:|--:|--:|--:|--:|--:|")
	const queries = 1 << 18
	for _, n := range []int{queries / 256, queries / 4, queries, queries * 4, queries * 32} {
		orderedRow("random", []series{{arrivals(n, 1), arrivals(queries, 2)}})
	}
	const start, scrape, jitter = 1_790_000_000_000, 15_000, 4 // milliseconds
	for _, c := range []struct{ points, step int }{{30, scrape}, {240, scrape / 15}, {240, scrape}, {240, 4 * scrape}, {240, 40 * scrape}} {
		r, all := shapes.Rand(1), make([]series, 100)
		for i := range all {
			all[i].edges = shapes.Ticks[int64](c.points*c.step/scrape, start+r.Int64N(scrape), scrape, jitter, 0, r)
			all[i].zs = shapes.Ticks[int64](c.points, start, int64(c.step), 0, 0, r)
		}
		orderedRow("regular", all)
	}
}

// orderedRow times a call for each of the series, which are all as long.
func orderedRow(times string, all []series) {
	m := len(all[0].zs)
	dst, want := make([]int32, m), make([]int32, m)
	indexes := mapped(all, func(s series) *fbs.IntIndex[int64] { return must(fbs.NewInt(s.edges)) })
	forEach := func(call func(i int, s series)) func() {
		return func() {
			for i, s := range all {
				call(i, s)
			}
		}
	}
	t := race(m*len(all), forEach(func(_ int, s series) { mergeLoop(want, s.edges, s.zs) }),
		forEach(func(_ int, s series) { binarySearch(s.edges)(dst, s.zs) }),
		forEach(func(i int, s series) { indexes[i].SearchBatch(dst, s.zs) }),
		forEach(func(_ int, s series) { fbs.SearchSortedInt(dst, s.edges, s.zs) }))
	if !slices.Equal(dst, want) {
		log.Fatalf("the merge loop and fbs disagree among %d edges", len(all[0].edges))
	}
	loop := min(t[0], t[1])
	fmt.Printf("| %s | %s | %s | %s | %s | %s | %s |\n", times, withCommas(m), withCommas(len(all[0].edges)), nanos(t[0]), nanos(t[1]), beside(t[3], loop), beside(t[2], loop))
}

// repaying finds how many queries it takes until building an index, or a curve, has saved its own time.
func repaying() {
	fmt.Println("| edges | queries | an index, against `SearchSorted` | a curve, against `SearchSorted` and a loop |\n|--:|---|--:|--:|")
	for _, n := range []int{15, 4095, 1_048_575} {
		xs := shapes.Edges[float64](shapes.Paper, n, shapes.Rand(1))
		heights := mapped(xs, math.Sin)
		ix, curve := must(fbs.New(xs)), must(interp.NewLinear(xs, heights))
		builds := race(1, func() { must(fbs.New(xs)) }, func() { must(interp.NewLinear(xs, heights)) })
		zs := shapes.Queries(xs, max(values, n), shapes.Rand(2))
		dst, ys := make([]int32, len(zs)), make([]float64, len(zs))
		for _, order := range []string{"shuffled", "ascending"} {
			t := race(len(zs), func() { fbs.SearchSorted(dst, xs, zs) }, func() { ix.SearchBatch(dst, zs) }, func() {
				for k, i := range fbs.SearchSorted(dst, xs, zs) {
					ys[k] = heights[i] + (zs[k]-xs[i])*(heights[i+1]-heights[i])/(xs[i+1]-xs[i])
				}
			}, func() { curve.PredictBatch(ys, zs) })
			fmt.Printf("| %s | %s | %s | %s |\n", withCommas(n), order, queriesToRepay(builds[0], t[0], t[1]), queriesToRepay(builds[1], t[2], t[3]))
			slices.Sort(zs)
		}
	}
}

// queriesToRepay takes the times of a build, and of a query without it and with it. It rounds to two digits.
func queriesToRepay(build, without, with float64) string {
	const noise = 1.1
	if without < noise*with {
		return "never"
	}
	queries := build / (without - with)
	unit := math.Pow10(int(math.Log10(queries)) - 1)
	return withCommas(int(math.Round(queries/unit) * unit))
}
