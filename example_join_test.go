package fbs_test

import (
	"errors"
	"fmt"
	"log"
	"math"
	"slices"

	"github.com/fbs/fbs"
)

// lastQuotes returns the position of the last quote at or before each trade, or -1 if there is none.
func lastQuotes(quoteTimes, tradeTimes []float64) ([]int32, error) {
	// The search does not check its edges, and slices.IsSorted accepts NaNs at the start.
	if slices.ContainsFunc(quoteTimes, math.IsNaN) || !slices.IsSorted(quoteTimes) {
		return nil, errors.New("the times of the quotes must ascend, and must not be NaN")
	}
	quotes := fbs.SearchSorted(nil, quoteTimes, tradeTimes)
	for k, t := range tradeTimes {
		if math.IsNaN(t) { // The search puts NaN after every edge, which would give it the last quote.
			quotes[k] = -1
		}
	}
	return quotes, nil
}

// This is an as-of join on times that are floats, of which some may be missing.
func ExampleSearchSorted_asOfJoin() {
	quotes, err := lastQuotes([]float64{10, 20, 20, 30}, []float64{5, 10, 25, math.NaN(), 40})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(quotes)
	// Output: [-1 0 2 -1 3]
}

// lastBelow returns the position of the last edge that is strictly below each query, or -1 if there is none.
// The edges must ascend, which the search does not check.
// It corrects the answers, since searching for z-1 instead would overflow on the least integer.
func lastBelow(edges, zs []int64) []int32 {
	answers := fbs.SearchSortedInt(nil, edges, zs)
	for k, i := range answers {
		switch z := zs[k]; {
		case i > 0 && edges[i-1] == z: // The edge repeats, perhaps too often for a walk.
			first, _ := slices.BinarySearch(edges[:i], z)
			answers[k] = int32(first - 1)
		case i >= 0 && edges[i] == z:
			answers[k]--
		}
	}
	return answers
}

// These are the four directions of an as-of join, without an index. The positions -1 and len(quotes) mean that there is no such quote.
// "At or after" is also NumPy's searchsorted on its default side.
func ExampleSearchSortedInt_strictAndForwardJoins() {
	quotes, trades := []int64{10, 20, 20, 30}, []int64{10, 20, 25, 40}
	atOrBefore, before := fbs.SearchSortedInt(nil, quotes, trades), lastBelow(quotes, trades)
	for k, t := range trades {
		fmt.Printf("%d: before %d, at or before %d, at or after %d, after %d\n", t, before[k], atOrBefore[k], before[k]+1, atOrBefore[k]+1)
	}
	// Output:
	// 10: before -1, at or before 0, at or after 0, after 1
	// 20: before 0, at or before 2, at or after 1, after 3
	// 25: before 2, at or before 2, at or after 3, after 3
	// 40: before 3, at or before 3, at or after 4, after 4
}
