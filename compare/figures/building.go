package main

import (
	"fmt"
	"runtime"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/shapes"
)

func building() {
	fmt.Println("| edges | ns an edge | bytes an edge, kept | allocated |\n|---|--:|--:|--:|")
	floats := func(name string, edges []float64) {
		buildRow(name, len(edges), func() fbs.Info { return must(fbs.New(edges)).Info() }, func() { must(fbs.New(edges)) })
	}
	floats("Prometheus's 11 buckets", prometheus.DefBuckets)
	for _, size := range []struct {
		name string
		n    int
	}{{"10,000", 10_000}, {"a million", 1e6}} {
		for _, s := range []shapes.Shape{shapes.Equal, shapes.Paper, shapes.Clustered} {
			floats(size.name+" floats, "+shapeNames[s.Name], shapes.Edges[float64](s, size.n, shapes.Rand(1)))
		}
	}
	for _, set := range []keySet{
		realKeys()[1],
		{"a million hashes", drawKeys(shapes.Hashes, 1e6)},
		{"a million timestamps in bursts", drawKeys(shapes.Bursts, 1e6)},
	} {
		buildRow(set.name, len(set.edges), func() fbs.Info { return must(fbs.NewInt(set.edges)).Info() }, func() { must(fbs.NewInt(set.edges)) })
	}
}

// buildRow times a build over n edges. All that it allocates, freed or not, bounds its peak of memory.
func buildRow(name string, n int, info func() fbs.Info, build func()) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	build()
	runtime.ReadMemStats(&after)
	perEdge := race(n, build)[0]
	fmt.Printf("| %s | %.0f | %d | %d |\n", name, perEdge, info().Bytes/n, int(after.TotalAlloc-before.TotalAlloc)/n)
}
