package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/shapes"
)

// pool is how many queries a large index takes in turn, so that no cache can learn them.
const pool = 1 << 22

// inTurns returns a rival that searches the next values of zs each time.
func inTurns[T cmp.Ordered](zs []T, search func(dst []int32, zs []T)) func() {
	dst, from := make([]int32, values), 0
	return func() {
		from = (from + values) % len(zs)
		search(dst, zs[from:from+values])
	}
}

func binarySearch[T cmp.Ordered](edges []T) func([]int32, []T) {
	return func(dst []int32, zs []T) {
		for k, z := range zs {
			i, _ := slices.BinarySearch(edges, z)
			dst[k] = int32(i)
		}
	}
}

// onEdges returns the edge of each answer.
func onEdges[T cmp.Ordered](edges []T, answers []int32) []T {
	zs := make([]T, len(answers))
	for k, i := range answers {
		zs[k] = edges[i]
	}
	return zs
}

// shapeNames are the manual's names for the shapes of floats.
var shapeNames = map[string]string{"equal": "equal bins", "paper": "random gaps", "log": "log-spaced", "clustered": "clustered"}

// lesserISAs returns the instruction sets below the best one, from the widest down.
func lesserISAs() []fbs.ISA {
	isas := fbs.ISAs()
	slices.Reverse(isas)
	return isas[1:]
}

func printFloatsHeader() {
	columns := slices.Concat([]string{"`slices.BinarySearch`", "`Search`", "`SearchBatch`", "on edges", "sorted"},
		mapped(lesserISAs(), fbs.ISA.String), []string{"bytes an edge"})
	fmt.Printf("| edges | %s |\n|---|%s\n", strings.Join(columns, " | "), strings.Repeat("--:|", len(columns)))
}

// floats times indexes that stay cached.
func floats() {
	printFloatsHeader()
	floatRow("15", 15, shapes.Log)
	for _, s := range []shapes.Shape{shapes.Equal, shapes.Paper, shapes.Log, shapes.Clustered} {
		floatRow("4,095", 4095, s)
	}
}

// large times indexes that do not.
func large() {
	printFloatsHeader()
	for _, millions := range []int{2, 16} {
		for _, s := range []shapes.Shape{shapes.Paper, shapes.Clustered} {
			floatRow(fmt.Sprint(millions, " million"), millions*1e6, s)
		}
	}
}

func floatRow(count string, n int, s shapes.Shape) {
	edges := shapes.Edges[float64](s, n, shapes.Rand(1))
	ix, zs := must(fbs.New(edges)), shapes.Queries(edges, pool, shapes.Rand(2))
	rivals := []func(){
		inTurns(zs, binarySearch(edges)),
		inTurns(zs, func(dst []int32, zs []float64) {
			for k, z := range zs {
				dst[k] = int32(ix.Search(z))
			}
		}),
		inTurns(zs, batchOf(ix)),
		inTurns(onEdges(edges, ix.SearchBatch(nil, zs)), batchOf(ix)),
		inTurns(slices.Sorted(slices.Values(zs)), batchOf(ix)),
	}
	for _, isa := range lesserISAs() {
		rivals = append(rivals, inTurns(zs, batchOf(must(fbs.New(edges, fbs.WithISA(isa))))))
	}
	t := race(values, rivals...)
	fmt.Printf("| %s floats, %s | %.0f | %s | %s | %s | %d |\n", count, shapeNames[s.Name],
		t[0], beside(t[1], t[0]), beside(t[2], t[0]), strings.Join(mapped(t[3:], nanos), " | "), ix.Info().Bytes/len(edges))
}
