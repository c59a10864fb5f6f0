package fbs_test

import (
	"errors"
	"fmt"
	"log"
	"math"
	"slices"

	"github.com/fbs/fbs"
)

// resample returns the series at each time of the grid, or NaN outside the series. Its times may repeat.
// A value that is NaN is a gap, which reaches to the samples on both sides. Infinite values are for package interp.
func resample(times, values, grid []float64) ([]float64, error) {
	notFinite := func(t float64) bool { return math.IsNaN(t) || math.IsInf(t, 0) }
	if len(values) != len(times) || slices.ContainsFunc(times, notFinite) || !slices.IsSorted(times) { // The search checks none of this.
		return nil, errors.New("each value needs a finite time, and the times must ascend")
	}
	resampled := make([]float64, len(grid))
	for k, i := range fbs.SearchSorted(nil, times, grid) {
		switch t := grid[k]; {
		case i >= 0 && t == times[i]:
			resampled[k] = values[i]
		case i < 0 || int(i) == len(times)-1: // This is before the series, after it, or NaN.
			resampled[k] = math.NaN()
		default: // The answer is the last of any equal times, so this never divides by zero.
			from, to, share := values[i], values[i+1], (t-times[i])/(times[i+1]-times[i])
			// This form is exact on a flat series, and never turns back. The clamp keeps rounding from passing a sample.
			resampled[k] = min(max(from+share*(to-from), min(from, to)), max(from, to))
		}
	}
	return resampled, nil
}

// This resamples a series once, with straight lines between its samples. For a single use that is quicker than package interp,
// whose curves take longer to build than this takes to run.
func ExampleSearchSorted_resampling() {
	resampled, err := resample([]float64{0.5, 1.5, 1.5, 4}, []float64{10, 20, 30, 80}, []float64{0, 1, 2, 3, 4, 5})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f\n", resampled)
	// Output: [NaN 15 40 60 80 NaN]
}
