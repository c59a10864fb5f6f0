package fbs

import (
	"cmp"
	"encoding/binary"
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/ordered"
	"github.com/fbs/fbs/internal/shapes"
	"github.com/fbs/fbs/internal/trie"
)

// This file has the main test. It draws an index at random, and compares every way to search it with a plain
// comparison. A new kind of key joins it in keyTypes. A new table joins it by being a candidate of Auto or
// by having a name. generative_coverage_test.go keeps track of the paths that the trials have reached.

var (
	generateFor = flag.Duration("generate", 0, "run TestGenerated for this long, on new seeds")
	onlySeed    = flag.Uint64("seed", 0, "run TestGenerated on this seed alone")
)

// usualTrials take a few seconds. The test goes on to mostTrials while a path has not been reached.
const usualTrials, mostTrials, shortTrials = 12_000, 120_000, 300

func TestGenerated(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4)) // so that SearchParallel starts goroutines on any machine
	capISA(t, slices.Max(ISAs()))                   // which restores the cap, should a trial fail while it has changed it
	seed, reached := uint64(1), coverage{}
	run := func(trials int) {
		for range trials {
			c := &trial{T: t, seed: seed, random: shapes.Rand(seed), reached: reached}
			c.run()
			seed++
		}
	}
	switch {
	case *onlySeed != 0:
		seed = *onlySeed
		run(1)
		return
	case testing.Short():
		run(shortTrials)
		return
	case *generateFor > 0:
		seed = rand.Uint64()
		first := seed
		for end := time.Now().Add(*generateFor); time.Now().Before(end); {
			run(100)
		}
		t.Logf("%d trials from seed %d", seed-first, first)
	default:
		for run(usualTrials); len(reached.missing()) > 0 && seed < mostTrials; {
			run(100)
		}
	}
	t.Log(reached)
	require.Empty(t, reached.missing(), "no trial reached these paths")
}

// keyTypes has a trial for each type of key. The types that kernels take as they are count twice or more.
var keyTypes = []func(*trial){
	tryFloats[float32], tryFloats[float32], tryFloats[float32], tryFloats[float32], tryFloats[seconds],
	tryFloats[float64], tryFloats[float64], tryFloats[float64], tryFloats[float64], tryFloats[float64],
	tryIntegers[int8], tryIntegers[uint8], tryIntegers[int16], tryIntegers[uint16],
	tryIntegers[int32], tryIntegers[int32], tryIntegers[uint32], tryIntegers[uint32],
	tryIntegers[time.Duration], tryIntegers[int], tryIntegers[uint64], tryIntegers[uint64],
	tryFunc(toString, fromString), tryFunc(toString, fromString), tryFunc(reversed, reversed),
	tryStrings[string], tryStrings[string], tryStrings[[]byte], tryStrings[rowKey],
}

type (
	seconds float32
	rowKey  []byte
)

// A trial is one index, with all that was drawn for it.
type trial struct {
	*testing.T
	seed    uint64
	random  *rand.Rand
	reached coverage

	floats      bool
	copyIsExtra bool // the default limit is in addition to the copy
	rules       rules
	algorithm   Algorithm
	limit       int
	about       string // what a failure says of the index
}

func (c *trial) run() {
	defer func() {
		if cause := recover(); cause != nil {
			c.Errorf("-seed %d panics: %s", c.seed, c.about)
			panic(cause)
		}
	}()
	keyTypes[c.random.IntN(len(keyTypes))](c)
}

func (c *trial) oneIn(n int) bool { return c.random.IntN(n) == 0 }

// drawEdges mostly draws a few thousand edges at most. Now and then it draws more than 16 bits can count.
func drawEdges[T number.Any](c *trial) []T {
	n := shapes.DrawSize(3000, c.random)
	if c.oneIn(400) {
		n = math.MaxUint16 - 2 + shapes.DrawSize(20_000, c.random)
	}
	edges, shape := shapes.Draw[T](n, c.random)
	c.floats, c.about = number.IsFloat[T](), fmt.Sprintf("%d %T edges (%s)", n, T(0), shape)
	return edges
}

// drawOptions draws the options for n edges, whose copy takes copyBytes.
func (c *trial) drawOptions(n, copyBytes int) []Option {
	r, all, isas := c.random, allRules(n), ISAs()
	c.rules, c.algorithm, c.limit = all[r.IntN(len(all))], Auto, 64*n+64<<10
	if c.copyIsExtra {
		c.limit += copyBytes
	}
	if c.oneIn(4) { // SearchSorted is checked only under the default rules.
		c.rules = rules{}
	}
	if c.oneIn(3) {
		c.algorithm = Algorithm(r.IntN(algorithmCount))
	}
	if c.oneIn(3) {
		c.limit = copyBytes + shapes.DrawSize(64*n+1000, r)
	}
	// With small caches, a few edges get the tables and the prefetching that are meant for millions.
	first := float64(int(16) << r.IntN(13))
	caches, isa := [3]float64{first, first * float64(int(2)<<r.IntN(5)), first * float64(int(64)<<r.IntN(5))}, isas[r.IntN(len(isas))]
	c.about += fmt.Sprintf(", %+v, %v on %v, limit %d, caches %v", c.rules, c.algorithm, isa, c.limit, caches)
	return c.rules.options(AllowEmpty(), WithAlgorithm(c.algorithm), WithISA(isa), WithMemoryLimit(c.limit), withCaches(caches))
}

// drawIndex builds an index of n edges with options that it draws, and checks its use of memory.
// It reports whether there is an index.
func drawIndex[I described](c *trial, n, copyBytes int, build func(...Option) (I, error)) (I, bool) {
	opts := c.drawOptions(n, copyBytes)
	ix, err := build(opts...)
	ok := c.built(err)
	if c.algorithm != Auto {
		checkLimits(c, ok, copyBytes, func(limit int) (I, error) { return build(append(opts, WithMemoryLimit(limit))...) })
	}
	if ok && ix.Info().Bytes > heapNoise && (n > math.MaxUint16/2 || c.oneIn(8)) { // Collecting the heap takes a while.
		checkHeap(c, func() (I, error) { return build(opts...) })
	}
	return ix, ok
}

// built reports whether there is an index. Only an algorithm by name may refuse the edges.
func (c *trial) built(err error) bool {
	if c.algorithm != Auto && (errors.Is(err, ErrInfeasible) || errors.Is(err, ErrUnsupported)) {
		return false
	}
	require.NoError(c, err, "-seed %d: %s", c.seed, c.about)
	return true
}

// holds fails the trial unless a call gave what it should.
func (c *trial) holds(ok bool, call func() string) {
	if !ok {
		c.Fatalf("-seed %d: %s\n%s", c.seed, call(), c.about)
	}
}

func tryFloats[T Float](c *trial) {
	edges := drawEdges[T](c)
	ix, ok := drawIndex(c, len(edges), len(edges)*number.Size[T](), func(opts ...Option) (*Index[T], error) { return New(edges, opts...) })
	if ok {
		checkNumbers(c, ix, edges, SearchSorted[T])
	}
}

func tryIntegers[T Integer](c *trial) {
	edges, bytesAnEdge := drawEdges[T](c), number.Size[T]()
	if bytesAnEdge < laneBytes {
		bytesAnEdge += laneBytes // for the wider copy that kernels read
	}
	ix, ok := drawIndex(c, len(edges), len(edges)*bytesAnEdge, func(opts ...Option) (*IntIndex[T], error) { return NewInt(edges, opts...) })
	if ok {
		checkNumbers(c, ix, edges, SearchSortedInt[T])
	}
}

// tryFunc checks a FuncIndex over keys that are in the order of the integers that encode makes them from.
// Its prefix keeps any number of their bits, down to none.
func tryFunc[E comparable, T Integer](encode func(T) E, decode func(E) T) func(*trial) {
	return func(c *trial) {
		numbers, dropped := drawEdges[T](c), c.random.IntN(1+8*number.Size[T]())*c.random.IntN(2)
		prefix := func(key E) T { return decode(key) >> dropped }
		if c.oneIn(10) {
			prefix = func(E) T { return 7 }
		}
		const groupBytes = 8 + 4
		edges, least := mapped(numbers, encode), len(numbers)*(int(mem.SizeOf[E]())+groupBytes)+4
		c.about += fmt.Sprintf(" as %T, less %d bits", edges, dropped)
		ix, ok := drawIndex(c, len(edges), least, func(opts ...Option) (*FuncIndex[E], error) {
			return NewFunc(edges, prefix, func(a, b E) int { return 5 * cmp.Compare(decode(a), decode(b)) }, opts...)
		})
		if ok {
			q := drawQueries(c, numbers)
			checkIndex(c, ix, edges, queries[E]{mapped(q.zs, encode), q.answers}, func(z E) int { return wantFound(numbers, decode(z)) }, func(a, b E) bool { return a == b })
		}
	}
}

func tryStrings[S String](c *trial) {
	n := shapes.DrawSize(3000, c.random)
	if c.oneIn(30) { // Enough for nodes below the root to get an index.
		n = 10_000 + shapes.DrawSize(60_000, c.random)
	}
	texts, shape := shapes.DrawStrings(n, c.random)
	convert := func(s string) S { return S(s) }
	edges := mapped(texts, convert)
	c.about, c.copyIsExtra = fmt.Sprintf("%d %T edges (%s)", n, edges, shape), true
	ix, ok := drawIndex(c, n, int(trie.CopyBytes(mem.Untype(edges))), func(opts ...Option) (*StringIndex[S], error) { return NewString(edges, opts...) })
	if ok {
		zs := shapes.DrawStringQueries(texts, 100+shapes.DrawSize(2500, c.random), c.random)
		q := queries[S]{mapped(zs, convert), wantAll(texts, c.rules, zs)}
		checkIndex(c, ix, edges, q, func(z S) int { return wantFound(texts, string(z)) }, func(a, b S) bool { return string(a) == string(b) })
	}
}

func mapped[From, To any](values []From, f func(From) To) (results []To) {
	for _, x := range values {
		results = append(results, f(x))
	}
	return results
}

func toString(x uint64) string   { return string(binary.BigEndian.AppendUint64(nil, x)) }
func fromString(s string) uint64 { return binary.BigEndian.Uint64([]byte(s)) }
func reversed(x int32) int32     { return ^x }

func drawQueries[T number.Any](c *trial, edges []T) queries[T] {
	m := 100 + shapes.DrawSize(1200, c.random)
	inOrder := c.oneIn(2)
	if inOrder && c.oneIn(2) {
		m += 1024 // Few shorter batches repay a sweep.
	}
	if c.oneIn(20) {
		m = 4096 + c.random.IntN(5000) // more than a kernel takes at a time
	}
	zs := shapes.DrawQueries(edges, m, c.random)
	if inOrder {
		c.about += "\nqueries " + shapes.DrawOrder(zs, c.random)
	}
	return queries[T]{zs, wantAll(edges, c.rules, zs)}
}

// checkNumbers checks an Index or an IntIndex, and the function that searches the same edges without one.
func checkNumbers[T number.Any](c *trial, ix anyIndex[T], edges []T, searchSorted func(dst []int32, edges, zs []T) []int32) {
	q := drawQueries(c, edges)
	checkIndex(c, ix, edges, q, func(z T) int { return wantFound(edges, z) }, func(a, b T) bool { return number.Bits(a) == number.Bits(b) })
	q.checkParallel(c, ix.SearchParallel)
	if c.rules == (rules{}) {
		checkSearchSorted(c, edges, q, searchSorted)
	}
	recordSweep(c.reached, routesOf(ix.core()).routed(make([]int32, len(q.zs)), mem.Untype(q.zs)), ix.Info().ISA, true, q)
	if c.algorithm == Auto {
		record(c.reached, ix, edges)
	}
	if len(edges) > 10_000 { // So many edges are rare, and only they leave many for each query.
		zs := shapes.DrawQueries(edges, 600, c.random)
		slices.Sort(zs)
		checkSearchSorted(c, edges, queries[T]{zs, wantAll(edges, rules{}, zs)}, searchSorted)
	}
	if c.oneIn(4) {
		times, zs := shapes.DrawSeries[T](c.random)
		c.about = fmt.Sprintf("a series of %d %T edges", len(times), T(0))
		series := queries[T]{zs, wantAll(times, rules{}, zs)}
		checkSearchSorted(c, times, series, searchSorted)
		recordSeries(c.reached, ordered.Regular(make([]int32, len(zs)), times, zs), series)
	}
}

// checkSearchSorted checks the search without an index, on every instruction set.
func checkSearchSorted[T number.Any](c *trial, edges []T, q queries[T], searchSorted func(dst []int32, edges, zs []T) []int32) {
	before := os.Getenv("FBS_ISA") // capISA would pile up a cleanup for each trial
	for _, isa := range ISAs() {
		require.NoError(c, os.Setenv("FBS_ISA", isa.String()))
		ISAs()
		require.Equal(c, isa, lastBestISA())
		q.checkBatches(c, "SearchSorted on "+isa.String(), func(dst []int32, zs []T) []int32 { return searchSorted(dst, edges, zs) })
		if offset := offsetKernel[T](isa); len(edges) > 0 && (offset.Exists() || isa == Portable) {
			recordSweep(c.reached, index.SearchSorted(offset, make([]int32, len(q.zs)), edges, q.zs), isa, false, q)
		}
	}
	require.NoError(c, os.Setenv("FBS_ISA", before))
}

// searcher is what all kinds of index have in common.
type searcher[E any] interface {
	Search(z E) int
	SearchBatch(dst []int32, zs []E) []int32
	Find(z E) (int, bool)
	Len() int
	Edge(i int) E
	Info() Info
}

// checkIndex checks each method of a searcher. wantFound gives the position that Find should return.
func checkIndex[E any](c *trial, ix searcher[E], edges []E, q queries[E], wantFound func(E) int, identical func(a, b E) bool) {
	c.about += "\n" + ix.Info().Reason
	got := make([]int32, len(q.zs))
	for k, z := range q.zs {
		got[k] = int32(ix.Search(z))
	}
	q.check(c, "Search", got)
	q.checkBatches(c, "SearchBatch", ix.SearchBatch)
	for _, z := range q.zs[:100] {
		i, found := ix.Find(z)
		c.holds(i == wantFound(z) && found == (i >= 0), func() string { return fmt.Sprintf("Find(%v) gave %d, %v", z, i, found) })
	}
	c.holds(ix.Info().Bytes <= c.limit, func() string { return fmt.Sprint("Info.Bytes is ", ix.Info().Bytes) })
	c.holds(ix.Len() == len(edges), func() string { return fmt.Sprint("Len gave ", ix.Len()) })
	for i, x := range edges {
		c.holds(identical(ix.Edge(i), x), func() string { return fmt.Sprintf("Edge(%d) gave %v, not %v", i, ix.Edge(i), x) })
	}
}

// queries are values to search for, with the answers that a plain comparison gives.
type queries[E any] struct {
	zs      []E
	answers []int32
}

func (q queries[E]) slice(from, n int) queries[E] {
	return queries[E]{q.zs[from : from+n], q.answers[from : from+n]}
}

func (q queries[E]) check(c *trial, call string, got []int32) {
	c.holds(len(got) == len(q.zs), func() string { return fmt.Sprintf("%s gave %d answers for %d queries", call, len(got), len(q.zs)) })
	for k, want := range q.answers {
		c.holds(got[k] == want, func() string {
			return fmt.Sprintf("%s gave %d, not %d, for zs[%d] = %v of %d", call, got[k], want, k, q.zs[k], len(q.zs))
		})
	}
}

// checkBatches checks one batch of all the queries, and two short ones.
func (q queries[E]) checkBatches(c *trial, call string, batch func(dst []int32, zs []E) []int32) {
	for _, n := range []int{len(q.zs), c.random.IntN(16), c.random.IntN(min(100, len(q.zs)))} {
		q.slice(c.random.IntN(len(q.zs)-n+1), n).checkBatch(c, call, batch)
	}
}

// checkBatch checks that a batch fills its part of dst and no more. Queries of type int32 are also answered in place.
func (q queries[E]) checkBatch(c *trial, call string, batch func(dst []int32, zs []E) []int32) {
	const untouched = -7
	n := len(q.zs)
	dst := slices.Repeat([]int32{untouched}, n+1)
	q.check(c, call, batch(dst[:0], q.zs))
	c.holds(dst[n] == untouched, func() string { return call + " wrote past its answers" })
	if zs, ok := any(slices.Clone(q.zs)).([]int32); ok {
		q.check(c, call+" in place", batch(zs, any(zs).([]E)))
	}
}

// checkParallel now and then checks a batch that is long enough to be shared among goroutines.
func (q queries[E]) checkParallel(c *trial, parallel func(dst []int32, zs []E, workers int) []int32) {
	if c.oneIn(50) {
		times := (2+c.random.IntN(2))*index.MinShare/len(q.zs) + 1
		q = queries[E]{slices.Repeat(q.zs, times), slices.Repeat(q.answers, times)}
	}
	workers := c.random.IntN(6) - 1
	q.checkBatch(c, "SearchParallel", func(dst []int32, zs []E) []int32 { return parallel(dst, zs, workers) })
}

// withCaches makes the planner see caches of these sizes.
func withCaches(bytes [3]float64) Option { return func(c *config) { c.caches = bytes } }
