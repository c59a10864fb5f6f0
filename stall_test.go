package fbs_test

import (
	"cmp"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"maps"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/hist"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/shapes"
	"github.com/fbs/fbs/interp"
)

// unpreemptible are the calls that move or clear memory in one go. Package mem has versions that the runtime can preempt.
var unpreemptible = strings.Fields(`append copy clear bytes.Clone bytes.Join bytes.Repeat strings.Clone strings.Repeat
	slices.AppendSeq slices.Clone slices.Collect slices.Compact slices.CompactFunc slices.Concat slices.Delete slices.DeleteFunc
	slices.Grow slices.Insert slices.Repeat slices.Replace slices.Sorted json.Marshal json.NewDecoder json.NewEncoder`)

// bounded has each function that makes such a call, with what keeps it short. An append within the capacity moves nothing.
var bounded = map[string]string{
	"cpuinfo.go ISAs":                       "the instruction sets",
	"hist/combine.go sameBins":              "within the capacity",
	"hist/table.go inBins":                  "within the capacity",
	"hist/batch.go findSlots":               "a block",
	"hist/json.go axes":                     "eight axes",
	"hist/json_values.go text":              "a number or a name",
	"hist/json_values.go parseWhole":        "the digits of a uint64",
	"hist/shards.go grow":                   "maxShards",
	"internal/binary/binary.go fewTogether": "a few answers",
	"internal/index/batch.go inPlace":       "two blocks",
	"internal/mem/copy.go clearPiece":       "a piece",
	"internal/mem/copy.go copyPiece":        "a piece",
	"internal/mem/mem.go Allocated":         "four pages",
	"internal/mem/pile.go grow":             "the chunks, which grow geometrically",
	"internal/radix/build.go build":         "within the capacity",
	"internal/register/register.go Build":   "two registers",
	"internal/search/repeats.go dropFrom":   "within the capacity",
	"internal/tree/plan.go newShape":        "the levels of a tree",
	"internal/tree/tree.go Batch":           "a block",
	"internal/tree/tree.go String":          "three phrases",
	"quantize/quantize.go New":              "256 levels",
	"quantize/quantize.go edgesAround":      "256 levels",
	"internal/job/job.go New":               "the options",
	"hist/rebin.go distinctEdges":           "within the capacity",
}

func TestNoLongCallIsUnpreemptible(t *testing.T) {
	assert.ElementsMatch(t, slices.Collect(maps.Keys(bounded)), callersOf(t, unpreemptible...),
		"use package mem for what grows with the input, or list the function with its bound")
}

// callersOf returns the file and the name of each function of the library that has one of these calls or conversions.
func callersOf(t *testing.T, names ...string) []string {
	notLibrary := []string{"cmd", "compare", "examples", "testdata", "lockstep", "searchtest", "shapes", "vendor"}
	found := map[string]bool{}
	require.NoError(t, filepath.WalkDir(".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && slices.Contains(notLibrary, entry.Name()):
			return fs.SkipDir
		case !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go"):
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		function := ""
		for node := range ast.Preorder(file) {
			switch node := node.(type) {
			case *ast.FuncDecl:
				function = node.Name.Name
			case *ast.CallExpr:
				if slices.Contains(names, types.ExprString(node.Fun)) {
					found[filepath.ToSlash(path)+" "+function] = true
				}
			}
		}
		return nil
	}))
	return slices.Collect(maps.Keys(found))
}

// BenchmarkStall reports the longest that a stop of the world took while a large call ran. Page faults make a copy slowest,
// so run it with GODEBUG=disablethp=1 too.
func BenchmarkStall(b *testing.B) {
	const n = 1 << 25
	integers := shapes.IntEdges[int64](shapes.Bursts, n, shapes.Rand(1))
	floats, rows := shapes.Edges[float64](shapes.Paper, n, shapes.Rand(1)), make([][8]int64, n/4)
	for i := range rows {
		rows[i][0] = integers[i]
	}
	h, curve := must(hist.New(floats)), must(interp.NewLinear(floats[:n/4], floats[:n/4]))
	stored := must(h.MarshalJSON())
	for _, c := range []struct {
		name string
		call func()
	}{
		{"New", func() { must(fbs.New(floats)) }},
		{"NewInt", func() { must(fbs.NewInt(integers)) }},
		{"NewFunc", func() {
			must(fbs.NewFunc(rows, func(r [8]int64) int64 { return r[0] }, func(a, b [8]int64) int { return cmp.Compare(a[0], b[0]) }))
		}},
		{"NewString", func() { must(fbs.NewString([][]byte{mem.Bytes(integers), mem.Bytes(integers)})) }},
		{"Reset", h.Reset},
		{"MarshalJSON", func() { must(h.MarshalJSON()) }},
		{"UnmarshalJSON", func() { require.NoError(b, new(hist.Histogram[float64]).UnmarshalJSON(stored)) }},
		{"Extrapolated", func() { curve.Extrapolated() }},
	} {
		b.Run("call="+c.name, func(b *testing.B) {
			var longest time.Duration
			for b.Loop() {
				longest = max(longest, longestStall(c.call))
			}
			b.ReportMetric(longest.Seconds()*1e3, "stall-ms")
		})
	}
}

// longestStall stops the world again and again until the call ends.
func longestStall(call func()) (longest time.Duration) {
	done := make(chan bool)
	go func() {
		call()
		close(done)
	}()
	for stats := new(runtime.MemStats); ; {
		select {
		case <-done:
			return longest
		case <-time.After(time.Millisecond):
			start := time.Now()
			runtime.ReadMemStats(stats)
			longest = max(longest, time.Since(start))
		}
	}
}
