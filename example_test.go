package fbs_test

import (
	"fmt"
	"log"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/fbs/fbs"
)

func Example() {
	ix, err := fbs.New([]float64{0, 5, 10, 25, 50})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(ix.Search(7))
	fmt.Println(ix.SearchBatch(nil, []float64{-1, 0, 25, 99}))
	// Output:
	// 1
	// [-1 0 3 4]
}

// To draw items in proportion to their weights, search uniform values in the running sums.
// An item that weighs nothing has an empty interval, and is never drawn.
func Example_weightedSampling() {
	weights := []float64{0, 1, 2, 3, 0}
	cdf := make([]float64, len(weights)+1)
	for i, w := range weights {
		cdf[i+1] = cdf[i] + w
	}
	// A draw can round up to the total. Clamping gives it to the last item, so end at one that has weight.
	total := cdf[len(weights)]
	ix, err := fbs.New(cdf[:slices.Index(cdf, total)+1], fbs.WithClamp())
	if err != nil {
		log.Fatal(err)
	}
	random, draws := rand.New(rand.NewPCG(1, 2)), make([]float64, 100_000)
	for k := range draws {
		draws[k] = random.Float64() * total
	}
	shares := make([]float64, len(weights))
	for _, item := range ix.SearchBatch(nil, draws) {
		shares[item] += 1 / float64(len(draws))
	}
	fmt.Printf("%.2f\n", shares)
	fmt.Println(ix.Search(0), ix.Search(total))
	// Output:
	// [0.00 0.17 0.33 0.50 0.00]
	// 1 3
}

func ExampleWithRightClosed() {
	ix, err := fbs.New([]float64{0, 5, 10}, fbs.WithRightClosed())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(ix.SearchBatch(nil, []float64{0, 5, 5.1, 11}))
	// Output: [-1 0 1 2]
}

// On a hash ring, a key belongs to the first point at or after its hash, and the last gap wraps around.
func ExampleNewInt_hashRing() {
	points := []uint64{1 << 60, 1 << 63, 1<<63 + 1, 15 << 60}
	owners := []string{"north", "east", "south", "west"}
	ring, err := fbs.NewInt(points, fbs.WithRightClosed())
	if err != nil {
		log.Fatal(err)
	}
	for _, hash := range []uint64{7, 1 << 63, 1<<63 + 1, 1<<64 - 1} {
		fmt.Println(owners[(ring.Search(hash)+1)%len(points)])
	}
	// Output:
	// north
	// east
	// south
	// north
}

func ExampleNewInt_durations() {
	ix, err := fbs.NewInt([]time.Duration{0, time.Millisecond, 100 * time.Millisecond, time.Second})
	if err != nil {
		log.Fatal(err)
	}
	i := ix.Search(42 * time.Millisecond)
	fmt.Println("from", ix.Edge(i), "to", ix.Edge(i+1))
	// Output: from 1ms to 100ms
}

func ExampleSearchSorted() {
	fmt.Println(fbs.SearchSorted(nil, []float32{1, 2, 4}, []float32{0, 3, 4}))
	// Output: [-1 1 2]
}

// An as-of join gives each trade the last quote at or before it. Both columns ascend, which the search notices, so it merges
// them and needs no index. A trade that arrives late still gets the right quote.
// Times that are floats may be NaN, and need the checks in the example of SearchSorted.
func ExampleSearchSortedInt_asOfJoin() {
	quoteTimes, prices := []int64{1000, 1040, 1040, 1100}, []float64{99.5, 99.6, 99.75, 100.25}
	tradeTimes := []int64{990, 1000, 1075, 1040, 1200}
	if !slices.IsSorted(quoteTimes) { // The search does not check this.
		log.Fatal("the quotes are out of order")
	}
	for k, i := range fbs.SearchSortedInt(nil, quoteTimes, tradeTimes) {
		if i < 0 {
			fmt.Println(tradeTimes[k], "has no quote yet")
		} else {
			fmt.Println(tradeTimes[k], prices[i])
		}
	}
	// Output:
	// 990 has no quote yet
	// 1000 99.5
	// 1075 99.75
	// 1040 99.75
	// 1200 100.25
}
