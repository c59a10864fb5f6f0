// Figures prints the tables of docs/benchmarks.md that fbsbench does not.
// Its arguments name the tables; with none, it prints all.
package main

import (
	"fmt"
	"log"
	"os"
	"slices"
	"time"

	"github.com/fbs/fbs"
)

// values is the length of every workload: more than a branch predictor learns.
const values = 1 << 16

func main() {
	all := []struct {
		name  string
		print func()
	}{
		{"floats", floats}, {"large", large}, {"buckets", buckets}, {"shared", shared}, {"integers", integers}, {"easy", easyQueries},
		{"strings", byteKeys}, {"funcs", funcs}, {"addresses", addresses}, {"memory", memory}, {"ordered", ordered}, {"paper", paper}, {"jobs", jobs},
		{"building", building}, {"repaying", repaying}, {"parallel", parallel},
	}
	var names []string
	asked := os.Args[1:]
	for _, t := range all {
		names = append(names, t.name)
		if len(os.Args) == 1 || slices.Contains(asked, t.name) {
			fmt.Printf("\n%s, on %v\n\n", t.name, slices.Max(fbs.ISAs()))
			t.print()
			asked = slices.DeleteFunc(asked, func(name string) bool { return name == t.name })
		}
	}
	if len(asked) > 0 {
		log.Fatalf("there is no table %q: want one of %v", asked[0], names)
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func must[V comparable](v V, err error) V {
	check(err)
	return v
}

// race returns each rival's median nanoseconds for one of the n items that a call handles.
// Rivals take many short turns, so that a noisy spell hits all alike.
func race(n int, rivals ...func()) []float64 {
	const turns, slot = 101, 2 * time.Millisecond
	times := make([][]float64, len(rivals))
	for turn, began := 0, time.Now(); turn < turns && (turn < 5 || time.Since(began) < 5*time.Second); turn++ {
		for i, run := range rivals {
			run() // which brings its data back into the caches
			calls, start := 0, time.Now()
			for ; time.Since(start) < slot || calls == 0; calls++ {
				run()
			}
			times[i] = append(times[i], float64(time.Since(start))/float64(calls*n))
		}
	}
	medians := make([]float64, len(rivals))
	for i, t := range times {
		medians[i] = slices.Sorted(slices.Values(t))[len(t)/2]
	}
	return medians
}

// nanos formats a time with at least two digits.
func nanos(t float64) string {
	switch {
	case t < 1:
		return fmt.Sprintf("%.2f", t)
	case t < 10:
		return fmt.Sprintf("%.1f", t)
	}
	return fmt.Sprintf("%.0f", t)
}

// beside formats a time with its gain over a rival's.
func beside(ours, theirs float64) string {
	if gain := theirs / ours; gain < 10 {
		return fmt.Sprintf("%s (%.1f×)", nanos(ours), gain)
	}
	return fmt.Sprintf("%s (%.0f×)", nanos(ours), theirs/ours)
}
