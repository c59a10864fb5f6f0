package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/direct"
	"github.com/fbs/fbs/internal/shapes"
)

// setupCost makes the paper's tables of set-up cost and of the updates of H, and adds Auto's cost.
func (b onFloats[T]) setupCost() error {
	for _, n := range b.sizes {
		// A round builds about two million edges in all, which takes under a second. Three arrays are the fewest that
		// have a spread, and more than 2,000 would not change it.
		arrays := min(max(b.rounds*2_000_000/n, 3), b.rounds*2000)
		t := &table{experiment: "setup", shape: shapes.Paper.Name, keyType: b.typeName(), edges: n}
		t.title = fmt.Sprintf("%s, %d edges: set-up in ns an edge, and updates of H, over %d arrays", t.keyType, n, arrays)
		b.out.progress(t, 0, 1)

		samples := map[string][]float64{}
		r := shapes.Rand(b.seed)
		for range arrays {
			edges := shapes.Edges[T](shapes.Paper, n, r)
			for _, a := range []fbs.Algorithm{fbs.Direct, fbs.DirectFMA, fbs.Auto} {
				start := time.Now()
				if _, err := fbs.New(edges, fbs.WithAlgorithm(a)); refused(err) {
					continue // At the largest sizes, float32 cannot hold the paper's gaps.
				} else if err != nil {
					return err
				}
				samples[a.String()] = append(samples[a.String()], float64(time.Since(start))/float64(n))
				if a != fbs.Auto {
					fit := direct.Find(edges, 1, a == fbs.DirectFMA, direct.MaxCells)
					samples[a.String()+updates] = append(samples[a.String()+updates], float64(fit.Updates))
				}
			}
		}

		t.columns = []column{{"mean", ""}, {"min", ""}, {"max", ""}, {"stdev", ""}}
		t.rowUnits = map[string]string{}
		for _, row := range []string{"Direct", "DirectFMA", "Auto", "Direct" + updates, "DirectFMA" + updates} {
			t.addRow(row)
			if t.rowUnits[row] = "ns/edge"; strings.HasSuffix(row, updates) {
				t.rowUnits[row] = "updates"
			}
			for i, value := range statistics(samples[row]) {
				t.add(row, t.columns[i].name, value)
			}
		}
		if err := b.out.print(t); err != nil {
			return err
		}
	}
	return nil
}

const updates = "-H-updates"

// statistics returns the mean, minimum, maximum and standard deviation, or nothing for no values.
func statistics(values []float64) []float64 {
	if len(values) == 0 {
		return nil
	}
	var sum, squares float64
	for _, v := range values {
		sum, squares = sum+v, squares+v*v
	}
	n := float64(len(values))
	return []float64{sum / n, slices.Min(values), slices.Max(values), math.Sqrt(max(squares/n-sum*sum/n/n, 0))}
}
