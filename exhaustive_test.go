package fbs

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/number"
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
			checkEveryValue(t, edges, r, func(isa ISA) anyIndex[float32] { return must(t, edges, r.options(WithISA(isa))...) })
		})
	}
	run("buckets", []float32{-inf, 0, 5, 10, 25, 50, 75, 100, 250, 500, 750, 1000, inf}, rules{RightClosed: true})
	run("tiny", []float32{0, 5, 10, 25, 50, 75, 100, 250, 500, 750, 1000}, rules{RightClosed: true})
	t.Run("fingerprints", func(t *testing.T) { // which Auto takes only for far more edges
		t.Parallel()
		edges := shapes.Edges[float32](shapes.Clustered, 3000, shapes.Rand(1))
		checkEveryValue(t, edges, rules{}, func(isa ISA) anyIndex[float32] { return must(t, edges, WithISA(isa), WithAlgorithm(Fingerprint)) })
	})
	run("linspace", shapes.Edges[float32](shapes.Equal, 101, shapes.Rand(1)), rules{ClosedEnds: true})
	for i, s := range shapes.All() {
		run(s.Name, shapes.Edges[float32](s, 3000, shapes.Rand(1)), allRules(2)[i%8])
	}
}

func TestEveryUint32(t *testing.T) {
	if !*exhaustive {
		t.Skip("needs -exhaustive")
	}
	run := func(s shapes.IntShape, n int, r rules, a Algorithm) {
		t.Run(fmt.Sprint(s.Name, "-", n, "-", a), func(t *testing.T) {
			t.Parallel()
			edges := shapes.IntEdges[uint32](s, n, shapes.Rand(1))
			checkEveryValue(t, edges, r, func(isa ISA) anyIndex[uint32] {
				ix, err := NewInt(edges, r.options(WithISA(isa), WithAlgorithm(a))...)
				require.NoError(t, err)
				return ix
			})
		})
	}
	run(shapes.Hashes, 20, rules{RightClosed: true}, Auto)
	run(shapes.Hashes, 3000, rules{}, Tree)
	for i, s := range shapes.AllInts() {
		run(s, 5000, allRules(2)[i%8], Auto)
	}
}

// checkEveryValue searches all 2^32 values of T on every instruction set.
func checkEveryValue[T float32 | uint32](t *testing.T, edges []T, r rules, build func(ISA) anyIndex[T]) {
	var indexes []anyIndex[T]
	for _, isa := range ISAs() {
		indexes = append(indexes, build(isa))
		t.Log(indexes[len(indexes)-1].Info().Reason)
	}
	const block = 1 << 12 // divides 2^23, so a block is in order unless it begins with an infinity
	zs, got, expected := make([]T, block), make([]int32, block), make([]int32, block)
	for start := uint64(0); start < 1<<32; start += block {
		for k := range zs {
			zs[k] = number.FromBits[T](start + uint64(k))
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
