package main

import (
	"fmt"
	"log"
	"slices"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/shapes"
)

// paper times the paper's own job: 2,048 midpoints of random intervals, among edges with random gaps.
func paper() {
	fmt.Println("| type | edges | the paper's best | MKL | `SearchBatch` | `SearchSorted` | ascending: MKL | `SearchBatch` | `SearchSorted` |")
	fmt.Println("|---|--:|--:|--:|--:|--:|--:|--:|--:|")
	paperRows[float32]()
	paperRows[float64]()
}

func paperRows[T float32 | float64]() {
	const queries = 2048
	for _, n := range []int{15, 255, 4095, 65_535, 1_048_575} {
		edges := shapes.Edges[T](shapes.Paper, n, shapes.Rand(1))
		ix, zs := must(fbs.New(edges)), shapes.Midpoints(edges, queries, shapes.Rand(2))
		ours := [][]search[T]{{batchOf(ix)}, {func(dst []int32, zs []T) { fbs.SearchSorted(dst, edges, zs) }}}
		mkl, release := mklSearches(edges)
		shuffled := fastest(edges, zs, append([][]search[T]{paperSearches(edges), mkl.anyOrder}, ours...))
		slices.Sort(zs)
		ascending := fastest(edges, zs, append([][]search[T]{append(mkl.ascending, mkl.anyOrder...)}, ours...))
		release()
		fmt.Printf("| %T | %s |", T(0), withCommas(n))
		for _, cell := range append(shuffled, ascending...) {
			fmt.Printf(" %s |", cell)
		}
		fmt.Println()
	}
}

// A search answers a batch. Its answers may all be off by the same number, as MKL's are by one.
type search[T fbs.Float] func(dst []int32, zs []T)

// mklForms are MKL's searches under each of its hints. There are none without the build tag mkl.
type mklForms[T fbs.Float] struct{ anyOrder, ascending []search[T] }

func batchOf[T fbs.Float](ix *fbs.Index[T]) search[T] {
	return func(dst []int32, zs []T) { ix.SearchBatch(dst, zs) }
}

// paperSearches returns fbs's kernel for each of the paper's algorithms that takes these edges on this CPU.
func paperSearches[T fbs.Float](edges []T) (searches []search[T]) {
	const ample = 1 << 30 // The paper sets no limit on memory.
	for a := fbs.ClassicMod; a <= fbs.DirectGap; a++ {
		if ix, err := fbs.New(edges, fbs.WithAlgorithm(a), fbs.WithMemoryLimit(ample)); err == nil {
			searches = append(searches, batchOf(ix))
		}
	}
	return searches
}

// fastest checks all the forms of all the rivals, and returns the nanoseconds a query of each rival's quickest form.
func fastest[T fbs.Float](edges, zs []T, rivals [][]search[T]) (cells []string) {
	var runs []func()
	dst := make([]int32, len(zs))
	for _, form := range slices.Concat(rivals...) {
		checkAnswers(edges, zs, form)
		runs = append(runs, func() { form(dst, zs) })
	}
	times := race(len(zs), runs...)
	for _, forms := range rivals {
		cell := "-"
		if len(forms) > 0 {
			cell = fmt.Sprintf("%.2f", slices.Min(times[:len(forms)]))
		}
		cells, times = append(cells, cell), times[len(forms):]
	}
	return cells
}

// checkAnswers compares a search with the standard library's. No query may equal an edge.
func checkAnswers[T fbs.Float](edges, zs []T, s search[T]) {
	answers, counts := make([]int32, len(zs)), make([]int32, len(zs))
	s(answers, zs)
	binarySearch(edges)(counts, zs)
	offset := counts[0] - answers[0]
	for k, z := range zs {
		if answers[k]+offset != counts[k] || offset != 0 && offset != 1 {
			log.Fatalf("a search gave %d for %v, which has passed %d of %d edges", answers[k], z, counts[k], len(edges))
		}
	}
}
