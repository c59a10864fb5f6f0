package fbs

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"sort"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
	"github.com/fbs/fbs/internal/shapes"
)

// This file states the contract by plain comparison, and holds every algorithm to it. The other tests do so through it too.

type rules search.Rules

func (r rules) options(more ...Option) []Option {
	for _, o := range []struct {
		set    bool
		option Option
	}{{r.RightClosed, WithRightClosed()}, {r.ClosedEnds, WithClosedEnds()}, {r.Clamp, WithClamp()}} {
		if o.set {
			more = append(more, o.option)
		}
	}
	return more
}

// allRules returns every combination of rules that n edges allow.
func allRules(n int) (all []rules) {
	for bits := range 8 {
		if r := (rules{RightClosed: bits&1 != 0, ClosedEnds: bits&2 != 0, Clamp: bits&4 != 0}); n > 1 || !r.ClosedEnds && !r.Clamp {
			all = append(all, r)
		}
	}
	return all
}

func want[T cmp.Ordered](edges []T, r rules, z T) int {
	n := len(edges)
	i := sort.Search(n, func(i int) bool { return z < edges[i] || r.RightClosed && z == edges[i] }) - 1
	if r.ClosedEnds && r.RightClosed && z == edges[0] {
		i = 0
	}
	if r.ClosedEnds && !r.RightClosed && z == edges[n-1] {
		i = n - 2
	}
	if r.Clamp {
		i = min(max(i, 0), n-2)
	}
	return i
}

func wantAll[T cmp.Ordered](edges []T, r rules, zs []T) []int32 {
	answers := make([]int32, len(zs))
	for k, z := range zs {
		answers[k] = int32(want(edges, r, z))
	}
	return answers
}

// wantFound returns the position of the last edge equal to z, or -1.
func wantFound[T cmp.Ordered](edges []T, z T) int {
	if i := want(edges, rules{}, z); i >= 0 && edges[i] == z {
		return i
	}
	return -1
}

// everyIndex yields an index for each algorithm and instruction set that accept the edges.
func everyIndex[T Float](t testing.TB, edges []T, opts ...Option) iter.Seq[*Index[T]] {
	return every(t, func(opts ...Option) (*Index[T], error) { return New(edges, opts...) }, opts)
}

// everyIntIndex is everyIndex for integers.
func everyIntIndex[T Integer](t testing.TB, edges []T, opts ...Option) iter.Seq[*IntIndex[T]] {
	return every(t, func(opts ...Option) (*IntIndex[T], error) { return NewInt(edges, opts...) }, opts)
}

// Only a refusal may stop an algorithm, and nothing may stop Auto.
func every[T number.Any, I anyIndex[T]](t testing.TB, build func(...Option) (I, error), opts []Option) iter.Seq[I] {
	return func(yield func(I) bool) {
		for _, a := range Algorithms() {
			for _, isa := range ISAs() {
				ix, err := build(append([]Option{WithAlgorithm(a), WithISA(isa)}, opts...)...)
				if a != Auto && (errors.Is(err, ErrInfeasible) || errors.Is(err, ErrUnsupported)) {
					continue
				}
				require.NoError(t, err)
				if !yield(ix) {
					return
				}
			}
		}
	}
}

// anyIndex is an *Index or an *IntIndex.
type anyIndex[T number.Any] interface {
	searcher[T]
	SearchParallel(dst []int32, zs []T, workers int) []int32
	core() *index.Core
}

func describe[T number.Any](ix anyIndex[T]) string {
	return fmt.Sprintf("%d %T edges, %+v, %s", ix.core().Len, T(0), ix.core().Rules, ix.Info().Reason)
}

func requireAnswers[T number.Any](t testing.TB, ix anyIndex[T], via string, zs []T, got, expected []int32) {
	if len(got) != len(expected) {
		require.Len(t, got, len(expected), "%s of %s", via, describe(ix))
	}
	for k := range expected {
		if got[k] != expected[k] {
			require.Equal(t, expected[k], got[k], "%s at zs[%d] = %v of %d; %s", via, k, zs[k], len(zs), describe(ix))
		}
	}
}

// tableOf returns the table of ix's kernel, or nil. T must be a plain type.
func tableOf[T number.Any](ix anyIndex[T]) *kernel.Table[T] {
	if _, table := ix.core().Tables.(*index.Typed[T]).Parts(); table.Kernel.Exists() {
		return table
	}
	return nil
}

// routes are the ways in which an index of any type can answer a batch, whatever its length.
type routes struct {
	inKernel, inGo func(dst []int32, zs mem.Untyped) // inKernel is nil if there is no kernel.
	routed         func(dst []int32, zs mem.Untyped) kernel.Tally
}

func routesOf(c *index.Core) (r routes) {
	for _, try := range []func(*index.Core, *routes){
		routesAs[float32], routesAs[float64], routesAs[int8], routesAs[uint8], routesAs[int16], routesAs[uint16],
		routesAs[int32], routesAs[uint32], routesAs[int64], routesAs[uint64],
	} {
		try(c, &r)
	}
	return r
}

// routesAs sets the routes if T is the plain type of c.
func routesAs[T number.Any](c *index.Core, r *routes) {
	typed, ok := c.Tables.(*index.Typed[T])
	if !ok {
		return
	}
	single, table := typed.Parts()
	r.inGo = func(dst []int32, zs mem.Untyped) { search.InBlocks(single, dst, mem.Typed[T](zs)) }
	r.routed = func(dst []int32, zs mem.Untyped) kernel.Tally { return typed.Routed(dst, mem.Typed[T](zs)) }
	if table.Kernel.Exists() {
		r.inKernel = func(dst []int32, zs mem.Untyped) {
			table.Kernel.Caller.Search(table, dst, mem.Typed[T](zs))
		}
	}
}

// longBatch is SearchBatch as it runs on long batches, whatever the length of this one.
func longBatch[T number.Any](ix anyIndex[T], dst []int32, zs []T) []int32 {
	inKernel := routesOf(ix.core()).inKernel
	if inKernel == nil {
		return ix.SearchBatch(dst, zs)
	}
	dst = mem.Resize(dst, len(zs))
	inKernel(dst, mem.Untype(zs))
	return dst
}

// requireContract checks the single search, the Go batch and the kernel.
func requireContract[T number.Any](t testing.TB, ix anyIndex[T], zs []T, expected []int32) {
	got := make([]int32, len(zs))
	for k, z := range zs {
		got[k] = int32(ix.Search(z))
	}
	requireAnswers(t, ix, "Search", zs, got, expected)
	requireAnswers(t, ix, "the kernel", zs, longBatch(ix, nil, zs), expected)
	for k := range got {
		got[k] = -2
	}
	routesOf(ix.core()).inGo(got, mem.Untype(zs))
	requireAnswers(t, ix, "the Go batch", zs, got, expected)
}

// forBoth runs a generic test for both float types.
func forBoth(t *testing.T, test32, test64 func(*testing.T)) {
	t.Run("float32", test32)
	t.Run("float64", test64)
}

func must[T Float](t testing.TB, edges []T, opts ...Option) *Index[T] {
	t.Helper()
	ix, err := New(edges, opts...)
	require.NoError(t, err)
	return ix
}

// sizes returns the short list under -short, and both otherwise.
func sizes(short []int, more ...int) []int {
	if testing.Short() {
		return short
	}
	return append(short, more...)
}

func checkEdges[T Float](t *testing.T, edges []T, all []rules) {
	zs := shapes.Probes(edges, 5000)
	for _, r := range all {
		expected := wantAll(edges, r, zs)
		for ix := range everyIndex(t, edges, r.options()...) {
			requireContract(t, ix, zs, expected)
			require.LessOrEqual(t, ix.Info().Bytes, 64*len(edges)+64<<10)
		}
	}
}

// The sizes straddle those at which a tree gains a level, keys outgrow registers, and K widens.
func TestSizes(t *testing.T) { forBoth(t, testSizes[float32], testSizes[float64]) }

func testSizes[T Float](t *testing.T) {
	t.Parallel()
	counts := sizes([]int{1, 2, 3, 4, 8, 9, 17, 18, 33, 34, 65, 66, 129, 130, 256, 257, 258}, 728, 729, 1089, 1090, 65538, 70000)
	for n := 5; n < 128 && !testing.Short(); n++ {
		counts = append(counts, n)
	}
	for _, n := range counts {
		checkEdges(t, shapes.Edges[T](shapes.Paper, n, shapes.Rand(uint64(n))), []rules{{}})
	}
}

// Edges drawn from the special values repeat, cross zero, and are infinite, subnormal or extreme.
func TestSpecialEdges(t *testing.T) { forBoth(t, testSpecialEdges[float32], testSpecialEdges[float64]) }

func testSpecialEdges[T Float](t *testing.T) {
	t.Parallel()
	r, pool := shapes.Rand(2), slices.DeleteFunc(shapes.Specials[T](), number.IsNaN)
	for _, x := range pool {
		checkEdges(t, []T{x}, allRules(1))
	}
	for range slices.Max(sizes([]int{12}, 150)) {
		edges := make([]T, 2+r.IntN(7))
		for i := range edges {
			edges[i] = pool[r.IntN(len(pool))]
		}
		slices.Sort(edges)
		checkEdges(t, edges, allRules(len(edges)))
	}
}

func TestKnownTraps(t *testing.T) { forBoth(t, testKnownTraps[float32], testKnownTraps[float64]) }

func testKnownTraps[T Float](t *testing.T) {
	inf := number.Top[T]()
	top, near := number.Prev(inf), T(-0.00112051336219505895)
	integers, sums := make([]T, 101), make([]T, 11)
	for i := range integers {
		integers[i] = T(i)
	}
	for i := range 10 {
		sums[i+1] = sums[i] + 0.1
	}
	for _, c := range []struct {
		edges, zs []T // no zs stands for the edges, no answers for their positions
		answers   []int32
		rules     rules
	}{
		{edges: []T{0, inf}, zs: []T{500}, answers: []int32{0}},
		{edges: []T{1 << 53, 1 << 53}, answers: []int32{1, 1}},
		{edges: []T{-top, top}},
		{edges: integers},
		{edges: []T{-1, near, number.Next(number.Next(near)), 1}},
		{edges: []T{-1e9, 0, 1}},
		{edges: []T{-1, 0, T(math.Copysign(0, -1)), 0, 1}, answers: []int32{0, 3, 3, 3, 3}, rules: rules{Clamp: true}},
		{edges: []T{0, 1.4e-45, 1}},
		{edges: []T{0, 1, 1}, answers: []int32{0, 2, 2}},
		{edges: []T{0, 0, 0.5, 1}, zs: []T{0}, answers: []int32{1}},
		{edges: sums, zs: sums[10:], answers: []int32{9}, rules: rules{Clamp: true}},
		{edges: []T{0, 5, 10}, zs: []T{5, 11}, answers: []int32{0, 2}, rules: rules{RightClosed: true}},
		{edges: []T{0, 0.5, 1}, zs: []T{1}, answers: []int32{1}, rules: rules{ClosedEnds: true}},
	} {
		if c.zs == nil {
			c.zs = c.edges
		}
		if c.answers == nil {
			for i := range c.edges {
				c.answers = append(c.answers, int32(i))
			}
		}
		for ix := range everyIndex(t, c.edges, c.rules.options()...) {
			requireContract(t, ix, c.zs, c.answers)
		}
	}
}
