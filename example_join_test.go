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
