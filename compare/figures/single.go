package main

import (
	"fmt"
	"slices"
	"sort"
	"sync"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/hist"
	"github.com/fbs/fbs/internal/shapes"
)

// Sink takes answers, so that the compiler cannot drop their searches.
var Sink int

// scan is how metrics libraries find a bucket: the two ends first, then a scan, or a binary search among many.
func scan(bounds []float64, z float64) int {
	const many = 35
	n := len(bounds)
	if z <= bounds[0] {
		return 0
	}
	if z > bounds[n-1] {
		return n
	}
	if n >= many {
		return sort.SearchFloat64s(bounds, z)
	}
	return slices.IndexFunc(bounds, func(bound float64) bool { return z <= bound })
}

func buckets() {
	fmt.Println("| bounds | values | scan | `Search` | counting scan | `hist` `Add` |\n|---|---|--:|--:|--:|--:|")
	for _, c := range []struct {
		name          string
		bounds        []float64
		traffic       string
		median, sigma float64
	}{
		{"Prometheus's 11", prometheus.DefBuckets, "log-normal", 0.04, 1},
		{"Prometheus's 11", prometheus.DefBuckets, "steady, in one bucket", 0.07, 0.05},
		{"Prometheus's 11", prometheus.DefBuckets, "all under the first", 0.0003, 0.3},
		{"30 exponential", prometheus.ExponentialBuckets(0.0005, 1.5, 30), "log-normal", 0.04, 1},
		{"120 exponential", prometheus.ExponentialBuckets(1e-5, 1.15, 120), "log-normal", 0.04, 1},
	} {
		bounds, zs, counts := c.bounds, shapes.LogNormal(c.median, c.sigma, values, shapes.Rand(1)), make([]uint64, len(c.bounds)+1)
		ix, h := must(fbs.New(bounds, fbs.WithRightClosed())), must(hist.New(bounds, fbs.WithRightClosed()))
		t := race(values, func() {
			for _, z := range zs {
				Sink += scan(bounds, z)
			}
		}, func() {
			for _, z := range zs {
				Sink += ix.Search(z)
			}
		}, func() {
			for _, z := range zs {
				counts[scan(bounds, z)]++
			}
		}, func() {
			for _, z := range zs {
				h.Add(z)
			}
		})
		fmt.Printf("| %s | %s | %s | %s | %s | %s |\n", c.name, c.traffic, nanos(t[0]), beside(t[1], t[0]), nanos(t[2]), beside(t[3], t[2]))
	}
}

func shared() {
	fmt.Println("| goroutines | Prometheus's `Observe` | `Atomic`'s `Add` |\n|--:|--:|--:|")
	ours := must(hist.NewAtomic(prometheus.DefBuckets, fbs.WithRightClosed()))
	theirs := prometheus.NewHistogram(prometheus.HistogramOpts{Name: "latency"})
	for goroutines := 1; goroutines <= 2; goroutines++ {
		zs := shapes.LogNormal(0.04, 1, goroutines*values, shapes.Rand(1))
		together := func(observe func(float64)) func() {
			return func() {
				var done sync.WaitGroup
				for share := range slices.Chunk(zs, values) {
					done.Add(1)
					go func() {
						defer done.Done()
						for _, z := range share {
							observe(z)
						}
					}()
				}
				done.Wait()
			}
		}
		t := race(len(zs), together(theirs.Observe), together(ours.Add))
		fmt.Printf("| %d | %s | %s |\n", goroutines, nanos(t[0]), beside(t[1], t[0]))
	}
}
