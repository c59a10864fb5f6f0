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
)

func TestOneEdgeOrNone(t *testing.T) {
	const times = 50 // enough for a kernel
	zs := slices.Repeat([]float64{-4, 1, 1, 8, nan}, times)
	for _, c := range []struct {
		edges, slots []float64
		json         string
	}{
		{nil, []float64{0, 4 * times, times}, `"edges":[],`},
		{[]float64{1}, []float64{3 * times, times, times}, `"edges":[1],`},
	} {
		opts := []fbs.Option{fbs.AllowEmpty(), fbs.WithRightClosed()}
		batched, weighted, single := filled(t, c.edges, zs, opts...), filled(t, c.edges, nil, opts...), filled(t, c.edges, nil, opts...)
		weighted.AddWeighted(zs, slices.Repeat([]float64{1}, len(zs)))
		shared, err := NewAtomic(c.edges, opts...)
		require.NoError(t, err)
		for _, z := range zs {
			single.Add(z)
			shared.Add(z)
		}
		text, err := json.Marshal(shared)
		require.NoError(t, err)
		assert.Contains(t, string(text), c.json)
		read := new(Histogram[float64])
		require.NoError(t, json.Unmarshal(text, read))
		drained, sum := shared.Drain()
		assert.Equal(t, 6.0*times, sum)
		same, err := read.Rebin(c.edges)
		require.NoError(t, err)
		coarser, err := filled(t, []float64{-inf, 0, 1, 1, 9}, zs, opts...).Rebin(c.edges)
		require.NoError(t, err)
		for i, h := range []*Histogram[float64]{batched, weighted, single, read, drained, same, coarser} {
			assert.Equal(t, c.slots, slots(h), "histogram %d", i)
			assert.Len(t, h.Edges(), len(c.edges))
		}

		fork := read.Fork()
		require.NoError(t, fork.Merge(batched))
		assert.Equal(t, c.slots, slots(fork))
		require.NoError(t, fork.Sub(single))
		assert.Equal(t, []float64{0, 0, 0}, slots(fork))
		_, err = read.Rebin([]float64{7})
		require.ErrorContains(t, err, "7 is not an edge")
		if len(c.edges) == 0 {
			assert.True(t, math.IsNaN(read.CDF(1)) && math.IsNaN(read.Quantile(0.5)))
		} else {
			assert.Equal(t, []float64{0, 0.75, 1, 1}, []float64{read.CDF(0), read.CDF(1), read.CDF(2), read.Quantile(0.9)})
		}

		for _, opts := range [][]fbs.Option{nil, {fbs.AllowEmpty(), fbs.WithClamp()}} {
			_, err = New(c.edges, opts...)
			require.ErrorIs(t, err, fbs.ErrTooFewEdges)
		}
		_, err = NewGrid([][]float64{c.edges}, opts...)
		require.ErrorIs(t, err, fbs.ErrTooFewEdges)
		_, err = filled(t, []float64{0, 1}, nil).Rebin(c.edges)
		require.ErrorIs(t, err, fbs.ErrTooFewEdges)
	}
}

func TestOneEdgeThatIsNaN(t *testing.T) {
	edges := []float64{nan}
	_, plain := New(edges)
	_, shared := NewAtomic(edges)
	_, rebinned := filled(t, []float64{0, 1}, nil).Rebin(edges)
	for _, err := range []error{plain, shared, rebinned} {
		require.ErrorIs(t, err, fbs.ErrNaN)
		require.ErrorIs(t, err, fbs.ErrTooFewEdges)
	}
	_, err := New(edges, fbs.AllowEmpty())
	require.ErrorIs(t, err, fbs.ErrNaN)
	require.NotErrorIs(t, err, fbs.ErrTooFewEdges)
}

// The files must never change: they stand for what users have stored.
func TestReadsVersion1WithFewEdges(t *testing.T) {
	for file, want := range map[string]struct{ edges, slots []float64 }{
		"version1_no_edge.json":  {[]float64{}, []float64{0, 3.5, 1}},
		"version1_one_edge.json": {[]float64{2.5}, []float64{2, 1.5, 1}},
	} {
		data, err := os.ReadFile("testdata/" + file)
		require.NoError(t, err)
		var h Histogram[float64]
		require.NoError(t, json.Unmarshal(data, &h), file)
		assert.Equal(t, want.edges, h.Edges(), file)
		assert.Equal(t, want.slots, slots(&h), file)
		written, err := json.Marshal(h)
		require.NoError(t, err)
		assert.Equal(t, strings.TrimSpace(string(data)), string(written), file)
	}
}
