package hist

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/shapes"
)

var inf, nan = math.Inf(1), math.NaN()

func filled[T fbs.Float](t testing.TB, edges, zs []T, opts ...fbs.Option) *Histogram[T] {
	h, err := New(edges, opts...)
	require.NoError(t, err)
	h.AddBatch(zs)
	return h
}

// slots returns under, the bins, over and NaN.
func slots[T fbs.Float](h *Histogram[T]) []float64 {
	return slices.Concat([]float64{h.Under()}, h.Counts(), []float64{h.Over(), h.NaN()})
}

func TestRules(t *testing.T) {
	zs := []float64{-inf, 0, 0, 0.5, 1, 1, 1, 2, 2, 2, 2, 7, nan, -nan}
	for _, c := range []struct {
		option fbs.Option
		want   []float64
	}{
		{nil, []float64{1, 3, 3, 5, 2}},
		{fbs.WithClosedEnds(), []float64{1, 3, 7, 1, 2}},
		{fbs.WithRightClosed(), []float64{3, 4, 4, 1, 2}},
		{fbs.WithClamp(), []float64{0, 4, 8, 0, 2}},
	} {
		h := filled(t, []float64{0, 1, 2}, zs, c.option)
		assert.Equal(t, c.want, slots(h))
		h.Reset()
		for _, z := range zs {
			h.Add(z)
		}
		assert.Equal(t, c.want, slots(h))
		h.Reset()
		h.AddWeighted(zs, slices.Repeat([]float64{1}, len(zs)))
		assert.Equal(t, c.want, slots(h))
	}
}

func TestAgainstBruteForce(t *testing.T) {
	for i, s := range slices.Repeat(shapes.All(), len(fbs.ISAs())) {
		r := shapes.Rand(1)
		edges := shapes.Edges[float32](s, 100+1100*(i%2), r) // which is too many to count in sets
		zs := slices.Concat(shapes.Queries(edges, 2501, r), shapes.Probes(edges, 100))
		want, weights := make([]float64, len(edges)+2), make([]float64, len(zs))
		for k, z := range zs {
			slot := 0
			for slot < len(edges) && edges[slot] <= z {
				slot++
			}
			if math.IsNaN(float64(z)) {
				slot = len(edges) + 1
			}
			weights[k] = float64(r.IntN(16)) / 4
			want[slot] += 1 + weights[k]
		}
		h := filled(t, edges, zs, fbs.WithISA(fbs.ISAs()[i/len(shapes.All())]))
		h.AddWeighted(zs, weights)
		assert.Equal(t, want, slots(h), s.Name)
	}
}

func TestBadInput(t *testing.T) {
	_, err := New([]float64{1})
	require.ErrorIs(t, err, fbs.ErrTooFewEdges)
	_, err = New([]float64{2, 1})
	require.ErrorIs(t, err, fbs.ErrUnsorted)

	edges, zs := []float64{0, 1, 2}, []float64{0.5}
	h := filled(t, edges, zs)
	assert.PanicsWithValue(t, "hist: AddWeighted got 3 values and 1 weights", func() { h.AddWeighted(edges, zs) })
	require.ErrorContains(t, h.Merge(nil), "New did not build")
	require.ErrorContains(t, h.Merge(filled(t, edges[:2], zs)), "3 edges and the other 2")
	require.ErrorContains(t, h.Merge(filled(t, []float64{0, 1, 3}, zs)), "edges[2] is 2 in one and 3")
	for _, option := range []fbs.Option{fbs.WithRightClosed(), fbs.WithClosedEnds(), fbs.WithClamp()} {
		require.ErrorContains(t, h.Merge(filled(t, edges, zs, option)), "options differ")
	}
	assert.Equal(t, []float64{0, 1, 0, 0, 0}, slots(h))
}

func TestMerge(t *testing.T) {
	edges := []float64{0, 1, 2}
	h := filled(t, edges, []float64{0.5, nan})
	fork := h.Fork()
	fork.AddWeighted([]float64{-1, 1.5}, []float64{0.25, 2})
	require.NoError(t, h.Merge(fork))
	require.NoError(t, h.Merge(filled(t, edges, []float64{9}, fbs.WithAlgorithm(fbs.Offset))))
	require.NoError(t, h.Merge(h))
	assert.Equal(t, []float64{0.5, 2, 4, 2, 2}, slots(h))
}

func BenchmarkAddBatch(b *testing.B) {
	for _, s := range []shapes.Shape{shapes.Log, shapes.Equal} {
		benchAddBatch[float32](b, s)
		benchAddBatch[float64](b, s)
	}
}

func benchAddBatch[T fbs.Float](b *testing.B, s shapes.Shape) {
	edges := shapes.Edges[T](s, 255, shapes.Rand(1))
	zs, weights := shapes.Queries(edges, 65536, shapes.Rand(2)), slices.Repeat([]float64{0.5}, 65536)
	h, counts := filled(b, edges, nil), make([]int, len(edges)+1)
	run := func(via string, add func()) {
		b.Run(fmt.Sprintf("type=%T/shape=%s/via=%s", T(0), s.Name, via), func(b *testing.B) {
			for b.Loop() {
				add()
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(zs)), "ns/value")
		})
	}
	run("AddBatch", func() { h.AddBatch(zs) })
	run("AddWeighted", func() { h.AddWeighted(zs, weights) })
	run("stdlib", func() {
		for _, z := range zs {
			i, _ := slices.BinarySearch(edges, z)
			counts[i]++
		}
	})
}

func TestAddNIsThatManyAdds(t *testing.T) {
	edges, zs := []float64{0, 1, 2}, []float64{-inf, 0, 1, 1.5, 2, 7, nan}
	h := filled(t, edges, nil, fbs.WithClosedEnds())
	for _, z := range zs {
		h.AddN(z, 3)
		h.AddN(z, 0)
	}
	assert.Equal(t, slots(filled(t, edges, slices.Repeat(zs, 3), fbs.WithClosedEnds())), slots(h))
}

func TestACountStaysAtTheLargest(t *testing.T) {
	h := filled(t, []float64{0, 1}, nil)
	h.AddN(0, math.MaxUint64-1)
	merged, read := h.Fork(), new(Histogram[float64])
	require.NoError(t, merged.Merge(h))
	text, err := h.MarshalJSON()
	require.NoError(t, err)
	require.NoError(t, read.UnmarshalJSON(text))
	for _, h := range []*Histogram[float64]{h, merged, read} {
		h.AddN(0, 2)
		h.Add(0)
		h.AddBatch(append(make([]float64, 100), nan))
		assert.Equal(t, []uint64{0, math.MaxUint64, 0, 1}, h.table.counts)
	}
}
