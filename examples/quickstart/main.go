// Quickstart bins millions of latencies into real histogram buckets, with fbs and with the standard library.
package main

import (
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"runtime/metrics"
	"slices"
	"time"

	"github.com/fbs/fbs"
)

const values = 4_000_000

func main() {
	milliseconds := []float64{0, 5, 10, 25, 50, 75, 100, 250, 500, 750, 1000, 2500, 5000, 7500, 10000}
	bin("OpenTelemetry's default latency bounds", milliseconds, latencies(80), true)

	sample := []metrics.Sample{{Name: "/sched/latencies:seconds"}}
	metrics.Read(sample)
	bin("The Go runtime's "+sample[0].Name+" buckets", sample[0].Value.Float64Histogram().Buckets, latencies(20e-6), false)
}

// latencies returns log-normal values around a median.
func latencies(median float64) []float64 {
	zs := make([]float64, values)
	for k := range zs {
		zs[k] = median * math.Exp(1.5*rand.NormFloat64())
	}
	return zs
}

func bin(title string, edges, zs []float64, rightClosed bool) {
	var opts []fbs.Option
	if rightClosed {
		opts = append(opts, fbs.WithRightClosed())
	}
	ix, err := fbs.New(edges, opts...)
	if err != nil {
		log.Fatal(err)
	}
	got, want := make([]int32, len(zs)), make([]int32, len(zs))
	ours := speed(func() { ix.SearchBatch(got, zs) })
	theirs := speed(func() {
		for k, z := range zs {
			i, found := slices.BinarySearch(edges, z)
			if want[k] = int32(i - 1); found && !rightClosed {
				want[k]++
			}
		}
	})
	if !slices.Equal(got, want) {
		log.Fatalf("%s: fbs and the standard library disagree", title)
	}
	fmt.Printf("%s: %d edges, %d values, all answers equal\n", title, len(edges), len(zs))
	fmt.Printf("  %-26s %6.0f million/s\n", "slices.BinarySearch", theirs)
	name := fmt.Sprintf("fbs (%v on %v)", ix.Info().Algorithm, ix.Info().ISA)
	fmt.Printf("  %-26s %6.0f million/s, %.0fx\n", name, ours, ours/theirs)
}

// speed returns millions of values a second, in the best of three runs.
func speed(run func()) (best float64) {
	for range 3 {
		start := time.Now()
		run()
		best = max(best, values/time.Since(start).Seconds()/1e6)
	}
	return best
}
