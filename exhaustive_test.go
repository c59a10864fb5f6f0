package fbs

import (
	"flag"
	"math"
	"slices"
	"testing"

	"github.com/fbs/fbs/internal/shapes"
)

var exhaustive = flag.Bool("exhaustive", false, "run the tests that take minutes and gigabytes")

func TestEveryFloat32(t *testing.T) {
	if !*exhaustive {
		t.Skip("needs -exhaustive")
	}
	inf := float32(math.Inf(1))
	run := func(name string, edges []float32, r rules) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			checkEveryFloat32(t, edges, r)
		})
	}
	run("buckets", []float32{-inf, 0, 5, 10, 25, 50, 75, 100, 250, 500, 750, 1000, inf}, rules{RightClosed: true})
	run("tiny", []float32{0, 5, 10, 25, 50, 75, 100, 250, 500, 750, 1000}, rules{RightClosed: true})
	run("linspace", shapes.Edges[float32](shapes.Equal, 101, shapes.Rand(1)), rules{ClosedEnds: true})
	for i, s := range shapes.All() {
		run(s.Name, shapes.Edges[float32](s, 3000, shapes.Rand(1)), allRules(2)[i%8])
	}
}

func checkEveryFloat32(t *testing.T, edges []float32, r rules) {
	var indexes []*Index[float32]
	for _, isa := range ISAs() {
		indexes = append(indexes, must(t, edges, r.options(WithISA(isa))...))
		t.Log(indexes[len(indexes)-1].Info().Reason)
	}
	const block = 1 << 12 // divides 2^23, so a block is in order unless it begins with an infinity
	zs, got, expected := make([]float32, block), make([]int32, block), make([]int32, block)
	for start := uint64(0); start < 1<<32; start += block {
		for k := range zs {
			zs[k] = math.Float32frombits(uint32(start) + uint32(k))
		}
		if first := want(edges, r, zs[0]); first == want(edges, r, zs[block-1]) && !math.IsInf(float64(zs[0]), 0) {
			for k := range expected {
				expected[k] = int32(first)
			}
		} else {
			copy(expected, wantAll(edges, r, zs))
		}
		for _, ix := range indexes {
			if !slices.Equal(ix.SearchBatch(got, zs), expected) {
				requireAnswers(t, ix, "SearchBatch", zs, got, expected)
			}
		}
	}
}
