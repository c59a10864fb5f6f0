package hist_test

import (
	"fmt"
	"log"
	"sync"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/hist"
)

func Example() {
	h, err := hist.New([]float64{0, 10, 100, 1000}, fbs.WithRightClosed())
	if err != nil {
		log.Fatal(err)
	}
	h.AddBatch([]float64{3, 10, 42, 70, 99, 250, 4000, 8})
	fmt.Println(h.Counts(), "over:", h.Over(), "median:", h.Quantile(0.5))
	// Output: [3 3 1] over: 1 median: 40
}

// Goroutines count into a histogram each, over one shared index.
func ExampleHistogram_Fork() {
	total, err := hist.New([]float32{0, 1, 2})
	if err != nil {
		log.Fatal(err)
	}
	var (
		forks []*hist.Histogram[float32]
		done  sync.WaitGroup
	)
	for _, shard := range [][]float32{{0.1, 0.2, 1.5}, {0.3, 1.7}} {
		h := total.Fork()
		forks = append(forks, h)
		done.Add(1)
		go func() {
			defer done.Done()
			h.AddBatch(shard)
		}()
	}
	done.Wait()
	for _, h := range forks {
		if err := total.Merge(h); err != nil {
			log.Fatal(err)
		}
	}
	fmt.Println(total.Counts())
	// Output: [3 2]
}

// Request handlers share one histogram, and a scraper reads it while they go on.
func ExampleAtomic() {
	latencies, err := hist.NewAtomic([]float64{0, 0.1, 0.5, 1}, fbs.WithRightClosed())
	if err != nil {
		log.Fatal(err)
	}
	for _, seconds := range []float64{0.0625, 0.25, 0.5, 3} { // from any goroutine
		latencies.Add(seconds)
	}
	h, sum := latencies.Snapshot()
	fmt.Println(h.Counts(), "over:", h.Over(), "sum:", sum)
	// Output: [1 2 0] over: 1 sum: 3.8125
}

// An exporter of deltas sends what has come since it last did.
func ExampleAtomic_Drain() {
	latencies, err := hist.NewAtomic([]float64{0.1, 0.5, 1}, fbs.WithRightClosed())
	if err != nil {
		log.Fatal(err)
	}
	export := func() {
		h, sum := latencies.Drain()
		bounds, counts := h.Edges(), append([]float64{h.Under()}, h.Counts()...)
		fmt.Println("bounds:", bounds, "counts:", append(counts[:len(bounds)], h.Over()+h.NaN()), "sum:", sum)
	}
	latencies.AddN(0.25, 2)
	export()
	latencies.Add(3)
	export()
	// Output:
	// bounds: [0.1 0.5 1] counts: [0 2 0 0] sum: 0.5
	// bounds: [0.1 0.5 1] counts: [0 0 0 1] sum: 3
}

func ExampleGrid() {
	g, err := hist.NewGrid([][]float64{{0, 1, 2}, {0, 10, 20, 30}}, fbs.WithClosedEnds())
	if err != nil {
		log.Fatal(err)
	}
	g.AddBatch([]float64{0.5, 0.5, 2, 7}, []float64{5, 25, 30, 15})
	fmt.Println(g.Counts(), "outside:", g.Outside(), "second axis:", g.Project(1).Counts())
	// Output: [1 0 1 0 0 1] outside: 1 second axis: [1 1 2]
}
