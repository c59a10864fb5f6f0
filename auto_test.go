package fbs

import (
	"flag"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"
	"text/tabwriter"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/enum"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/shapes"
)

var updatePicks = flag.Bool("update", false, "rewrite testdata/picks.txt")

// These are the data caches of an AMD Zen 2 core and of an Intel Sapphire Rapids core.
var smallCaches, largeCaches = [3]float64{32 << 10, 512 << 10, 16 << 20}, [3]float64{48 << 10, 2 << 20, 105 << 20}

// picks returns the table for long batches and the one for single searches that Auto picks. It plans and does not build,
// so it takes any instruction set on any machine.
func picks[T number.Any](t *testing.T, edges []T, isa ISA, caches [3]float64) (batch, single Algorithm) {
	options := configure(number.TypeOf[T](), defaultLimit(len(edges)), []Option{withCaches(caches), WithISA(isa)})
	p := coreOf[T]().load(mem.Untype(edges), options)
	forBatches, forSingles, err := p.choose(options.limit - int64(len(edges)*number.Size[T]()))
	require.NoError(t, err)
	return forBatches.algorithm, forSingles.algorithm
}

func skipLargePlans(t *testing.T) {
	if testing.Short() {
		t.Skip("plans large tables")
	}
}

func pickRows[T number.Any](t *testing.T, w *tabwriter.Writer, shape string, draw func(n int) []T) {
	for _, n := range []int{12, 100, 1000, 20_000, 600_000} {
		edges := draw(n)
		for _, caches := range [][3]float64{smallCaches, largeCaches} {
			fmt.Fprintf(w, "%T\t%s\t%d\t%.0f", T(0), shape, n, caches[1]/1024)
			for _, isa := range enum.UpTo(NEON) {
				batch, single := picks(t, edges, isa, caches)
				if fmt.Fprintf(w, "\t%v", batch); single != batch {
					fmt.Fprintf(w, ", %v", single)
				}
			}
			fmt.Fprintln(w)
		}
	}
}

// A pick may change only for one that has been measured to be as quick. The flag -update then rewrites the table.
func TestPicksAreThoseOfTheTable(t *testing.T) {
	skipLargePlans(t)
	var text strings.Builder
	text.WriteString("What Auto picks for long batches and, if that is another table, for single searches.\n\n")
	w := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, "type\tshape\tedges\tKiB of L2\tPortable\tSSE\tAVX2\tAVX512\tNEON")
	for _, s := range shapes.All() {
		pickRows(t, w, s.Name, func(n int) []float32 { return shapes.Edges[float32](s, n, shapes.Rand(1)) })
		pickRows(t, w, s.Name, func(n int) []float64 { return shapes.Edges[float64](s, n, shapes.Rand(1)) })
	}
	for _, s := range shapes.AllInts() {
		pickRows(t, w, s.Name, func(n int) []int32 { return shapes.IntEdges[int32](s, n, shapes.Rand(1)) })
		pickRows(t, w, s.Name, func(n int) []uint64 { return shapes.IntEdges[uint64](s, n, shapes.Rand(1)) })
	}
	require.NoError(t, w.Flush())
	if *updatePicks {
		require.NoError(t, os.WriteFile("testdata/picks.txt", []byte(text.String()), 0o644))
	}
	want, err := os.ReadFile("testdata/picks.txt")
	require.NoError(t, err)
	assert.Equal(t, strings.ReplaceAll(string(want), "\r\n", "\n"), text.String())
}

// typicalRow returns a row of the manual's table.
func typicalRow[T number.Any](t *testing.T, name string, edges []T) string {
	onAVX2, single := picks(t, edges, AVX2, smallCaches)
	onAVX512, _ := picks(t, edges, AVX512, smallCaches)
	inGo, _ := picks(t, edges, Portable, smallCaches)
	return fmt.Sprintf("| %s | `%v` | `%v` | `%v` | `%v` |\n", name, onAVX2, onAVX512, inGo, single)
}

func TestTheManualHasTheTypicalPicks(t *testing.T) {
	skipLargePlans(t)
	floats := func(name string, s shapes.Shape, n int) string {
		return typicalRow(t, name, shapes.Edges[float64](s, n, shapes.Rand(1)))
	}
	integers := func(name string, s shapes.IntShape, n int) string {
		return typicalRow(t, name, shapes.IntEdges[uint64](s, n, shapes.Rand(1)))
	}
	table := floats("12 floats, log-spaced", shapes.Log, 12) +
		floats("100 floats in equal bins", shapes.Equal, 100) +
		floats("20,000 floats in equal bins", shapes.Equal, 20_000) +
		floats("1,000 floats, fairly even", shapes.Paper, 1000) +
		floats("20,000 floats, log-spaced", shapes.Log, 20_000) +
		floats("20,000 floats in clusters", shapes.Clustered, 20_000) +
		floats("2 million floats, fairly even", shapes.Paper, 2_000_000) +
		integers("12 integers", shapes.Hashes, 12) +
		integers("20,000 integers, evenly spread", shapes.Hashes, 20_000) +
		integers("20,000 integers that crowd at every scale", shapes.Nested, 20_000) +
		integers("2 million integers, evenly spread", shapes.Hashes, 2_000_000)
	manual, err := os.ReadFile("docs/algorithms.md")
	require.NoError(t, err)
	found := strings.Contains(strings.ReplaceAll(string(manual), "\r\n", "\n"), "|\n"+table+"\n")
	assert.True(t, found, "docs/algorithms.md should have:\n%s", table)
}

func TestAutoIsConstantTimeOnRealShapes(t *testing.T) {
	for _, s := range shapes.All() {
		if s.Name == "nested" {
			continue
		}
		edges := shapes.Edges[float64](s, 5000, shapes.Rand(1))
		info := must(t, edges).Info()
		assert.NotContains(t, []Algorithm{Auto, Offset, Eytzinger, Tree}, info.Algorithm, s.Name)
		assert.Contains(t, info.Reason, info.Algorithm.String())
		assert.Equal(t, info, must(t, edges).Info(), "the plan is deterministic")
	}
}

func TestAutoTakesOnlyTheMemoryThatPays(t *testing.T) {
	for _, s := range shapes.All() {
		edges := shapes.Edges[float64](s, 500, shapes.Rand(5))
		assert.Equal(t, must(t, edges, WithMemoryLimit(64<<20)).Info(), must(t, edges, WithMemoryLimit(math.MaxInt)).Info())
	}
}

func TestAutoPicksUniformForEqualBins(t *testing.T) {
	for _, isa := range ISAs() {
		for _, n := range []int{1001, 200_000} {
			info := must(t, shapes.Edges[float64](shapes.Equal, n, shapes.Rand(1)), WithISA(isa), WithClosedEnds()).Info()
			assert.Equal(t, Uniform, info.Algorithm, info.Reason)
			assert.Equal(t, 8*n, info.Bytes)
		}
	}
}

func TestAutoGivesIntegersRadix(t *testing.T) {
	sets := map[string][]int32{"categories": shapes.UnicodeCategories(), "scripts": shapes.UnicodeScripts()}
	for _, s := range shapes.AllInts() {
		sets[s.Name] = shapes.IntEdges[int32](s, 30_000, shapes.Rand(1))
	}
	for name, edges := range sets {
		for _, isa := range ISAs() {
			ix, err := NewInt(edges, WithISA(isa))
			require.NoError(t, err)
			assert.Contains(t, ix.Info().Reason, "Radix", name)
		}
	}
}

func TestLargePortableBatchesGetFingerprints(t *testing.T) {
	for name, c := range map[string]struct {
		shape   shapes.IntShape
		l2      float64
		batches Algorithm
	}{
		"cached":   {shapes.Hashes, 1 << 20, Radix},
		"uncached": {shapes.Hashes, 1 << 10, Fingerprint},
		"crowded":  {shapes.Nested, 1 << 10, Radix},
	} {
		edges := shapes.IntEdges[uint64](c.shape, 20_000, shapes.Rand(1))
		ix, err := NewInt(edges, WithISA(Portable), withCaches([3]float64{c.l2 / 16, c.l2, 16 * c.l2}))
		require.NoError(t, err)
		about := ix.core()
		assert.Equal(t, []Algorithm{c.batches, Radix}, []Algorithm{ix.Info().Algorithm, Algorithm(about.ForSingles)}, name)
	}
}
