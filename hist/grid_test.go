package hist

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/search"
	"github.com/fbs/fbs/internal/shapes"
)

func newGrid[T fbs.Float](t testing.TB, axes [][]T, opts ...fbs.Option) *Grid[T] {
	g, err := NewGrid(axes, opts...)
	require.NoError(t, err)
	return g
}

// randomGrid returns axes, and columns that fall on, between and beyond their edges.
func randomGrid[T fbs.Float](dimensions, points int) (axes, columns [][]T) {
	r := shapes.Rand(uint64(dimensions))
	for range dimensions {
		edges := shapes.Edges[T](shapes.All()[r.IntN(len(shapes.All()))], 2+r.IntN(24/dimensions/dimensions+1), r)
		pool := slices.Concat(shapes.Probes(edges, 99), shapes.Queries(edges, 60*dimensions, r))
		column := make([]T, points)
		for k := range column {
			column[k] = pool[r.IntN(len(pool))]
		}
		axes, columns = append(axes, edges), append(columns, column)
	}
	return axes, columns
}

func TestGrid(t *testing.T) {
	t.Run("float32", testGrid[float32])
	t.Run("float64", testGrid[float64])
}

func testGrid[T fbs.Float](t *testing.T) {
	const points = 2100
	for dimensions := 1; dimensions <= 8; dimensions++ {
		axes, columns := randomGrid[T](dimensions, points)
		one := newGrid(t, axes, fbs.WithClosedEnds())
		want, outside := make([]float64, len(one.Counts())), 0.0
		for k := range points { // numpy.histogramdd, by plain comparison
			cell, inside, point := 0, true, []T{}
			for a, edges := range axes {
				z, bin := columns[a][k], 0
				for bin < len(edges)-2 && edges[bin+1] <= z {
					bin++
				}
				cell, inside, point = cell*(len(edges)-1)+bin, inside && edges[0] <= z && z <= edges[len(edges)-1], append(point, z)
			}
			if one.Add(point...); inside {
				want[cell]++
			} else {
				outside++
			}
		}
		require.Equal(t, want, one.Counts())
		require.Equal(t, outside, one.Outside())
		for _, isa := range fbs.ISAs() {
			g := newGrid(t, axes, fbs.WithClosedEnds(), fbs.WithISA(isa))
			g.AddBatch(columns...)
			require.True(t, slices.Equal(one.table.counts, g.table.counts), "%d axes on %v", dimensions, isa)
		}
	}
}

func TestProjections(t *testing.T) {
	for round := range 16 {
		opts := optionsFor(search.Rules{RightClosed: round&1 != 0, ClosedEnds: round&2 != 0, Clamp: round&4 != 0})
		axes, columns := randomGrid[float64](1+round%5, 1100)
		weights := make([]float64, 1100)
		for k := range weights {
			weights[k] = float64(k) / 8
		}
		g := newGrid(t, axes, opts...)
		fork := g.Fork()
		g.AddBatch(columns...)
		fork.AddWeighted(weights, columns...)
		require.NoError(t, g.Merge(fork))
		for a, edges := range axes {
			want := filled(t, edges, columns[a], opts...)
			want.AddWeighted(columns[a], weights)
			require.Equal(t, slots(want), slots(g.Project(a)))
			require.Equal(t, edges, g.Edges(a))
		}
		g.Reset()
		assert.Zero(t, g.Outside()+slices.Max(g.Counts()))
	}
}

func TestBadGrids(t *testing.T) {
	two, many := []float64{0, 1}, make([]float64, 2000)
	for says, axes := range map[string][][]float64{
		"got 0 axes": nil, "got 9 axes": slices.Repeat([][]float64{two}, 9), "axis 1: fbs: too few": {two, {1}},
		"axis 2: fbs: edges are not sorted": {two, two, {1, 0}}, "axis 2: fbs: too many": {many, many, many},
	} {
		_, err := NewGrid(axes)
		require.ErrorContains(t, err, says)
	}
	g := newGrid(t, [][]float64{two, two})
	for says, use := range map[string]func(){
		"hist: Add got 1 coordinates for 2 axes":                       func() { g.Add(0) },
		"hist: AddBatch got 1 columns for 2 axes":                      func() { g.AddBatch(two) },
		"hist: AddBatch got 2000 values in column 0 and 2 in column 1": func() { g.AddBatch(many, two) },
		"hist: AddWeighted got 2 points and 2000 weights":              func() { g.AddWeighted(many, two, two) },
		"hist: there is no axis 2 among 2":                             func() { g.Project(2) },
		"hist: there is no axis -1 among 2":                            func() { g.Edges(-1) },
	} {
		assert.PanicsWithValue(t, says, use)
	}
	assert.Zero(t, g.Outside()+g.Counts()[0])
	require.ErrorContains(t, g.Merge(newGrid(t, [][]float64{two})), "2 axes and the other 1")
	require.ErrorContains(t, g.Merge(newGrid(t, [][]float64{two, {0, 2}})), "axis 1: edges[1]")
}

func gridVersion1(t testing.TB) string {
	data, err := os.ReadFile("testdata/grid_version1.json")
	require.NoError(t, err)
	return strings.TrimSpace(string(data))
}

// The file must never change: it stands for what users have stored.
func TestReadsGridVersion1(t *testing.T) {
	var g Grid[float32]
	good := gridVersion1(t)
	require.NoError(t, json.Unmarshal([]byte(good), &g))
	assert.Equal(t, []float32{0, 0.1, float32(inf)}, g.Edges(0))
	assert.Equal(t, []float64{2.25, 1 << 53}, g.Counts())
	assert.Equal(t, []float64{1, -inf, 3}, []float64{g.Project(0).Under(), g.Project(1).Over(), g.Project(1).NaN()})
	written, err := json.Marshal(g)
	require.NoError(t, err)
	assert.Equal(t, good, string(written))

	huge := "[" + strings.Repeat("0,", 37) + "0]"
	for _, c := range [][3]string{
		{`"version":1`, `"version":2`, "newer"},
		{"[-0,1]]", "[1,0]]", "axis 1: fbs: edges are not sorted"},
		{"[-0,1]]", "[-0,1]" + strings.Repeat(","+huge, 3) + "]", "20 counts and 20 weights, and its axes need 1280000"},
		{"[-0,1]]", "[-0,1]" + strings.Repeat(","+huge, 6) + "]", "too many edges"},
		{"[-0,1]]", "[-0,1]" + strings.Repeat(",[0,1]", 7) + "]", "got 9 axes"},
		{"[-0,1]]", "7]", "cannot be a JSON number"},
		{`"axes":[[0,0.1,"+Inf"],[-0,1]]`, `"edges":[0,1]`, "it is a Histogram"},
	} {
		require.ErrorContains(t, g.UnmarshalJSON([]byte(strings.Replace(good, c[0], c[1], 1))), c[2])
		assert.Equal(t, []float64{2.25, 1 << 53}, g.Counts())
	}
	require.ErrorContains(t, json.Unmarshal([]byte(good), new(Histogram[float32])), "it is a Grid")
}

func FuzzUnmarshalGrid(f *testing.F) {
	f.Add([]byte(gridVersion1(f)))
	f.Fuzz(func(t *testing.T, data []byte) {
		var g, again Grid[float32]
		if g.UnmarshalJSON(data) != nil {
			require.Zero(t, g)
			return
		}
		require.Less(t, len(g.table.counts), len(data))
		g.AddBatch(slices.Repeat([][]float32{shapes.Specials[float32]()}, len(g.table.axes))...)
		g.Project(len(g.table.axes) - 1).Quantile(0.5)
		first, err := g.MarshalJSON()
		require.NoError(t, err)
		require.NoError(t, again.UnmarshalJSON(first))
		second, err := again.MarshalJSON()
		require.NoError(t, err)
		require.Equal(t, first, second)
	})
}

func BenchmarkGrid(b *testing.B) {
	const bins, points = 100, 1 << 16
	r := shapes.Rand(1)
	edges := shapes.Edges[float64](shapes.Equal, bins+1, r)
	xs, ys, zs := shapes.Queries(edges, points, r), shapes.Queries(edges, points, r), shapes.Queries(edges, points, r)
	two, three, counts := newGrid(b, [][]float64{edges, edges}), newGrid(b, [][]float64{edges, edges, edges}), make([]uint64, bins*bins)
	run := func(name string, add func()) {
		b.Run("via="+name, func(b *testing.B) {
			for b.Loop() {
				add()
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*points), "ns/point")
		})
	}
	run("AddBatch", func() { two.AddBatch(xs, ys) })
	run("multiply-and-truncate", func() {
		first, last := edges[0], edges[bins]
		scale := bins / (last - first)
		for k, x := range xs {
			if y := ys[k]; x >= first && x < last && y >= first && y < last {
				counts[int((x-first)*scale)*bins+int((y-first)*scale)]++
			}
		}
	})
	run("truncate-first", func() { // which also puts values up to a bin below the edges into the first
		first, scale := edges[0], bins/(edges[bins]-edges[0])
		for k, x := range xs {
			if i, j := int((x-first)*scale), int((ys[k]-first)*scale); uint(i) < bins && uint(j) < bins {
				counts[i*bins+j]++
			}
		}
	})
	run("AddBatch-three-axes", func() { three.AddBatch(xs, ys, zs) })
	run("Add", func() {
		for k, x := range xs {
			two.Add(x, ys[k])
		}
	})
}

func TestAGridFromJSONKeepsItsLimits(t *testing.T) {
	g, err := NewGrid([][]float64{{0, 1, 2}})
	require.NoError(t, err)
	g.table.add(1, math.MaxUint64)
	text, err := g.MarshalJSON()
	require.NoError(t, err)
	require.NoError(t, g.UnmarshalJSON(text))
	g.Add(0.5)
	g.AddBatch([]float64{0.5, 1.5})
	assert.Equal(t, []uint64{0, math.MaxUint64, 1, 0, 0}, g.table.counts)
	_, err = g.Project(0).Rebin([]float64{1})
	assert.ErrorIs(t, err, fbs.ErrTooFewEdges)
}
