package quantize

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/shapes"
)

// nearest tries every level, with enough bits to subtract any two floats exactly.
func nearest[T fbs.Float](levels []T, z T) uint8 {
	if number.IsNaN(z) {
		z = number.Top[T]()
	}
	z = min(max(z, levels[0]), levels[len(levels)-1])
	best, least := 0, big.NewFloat(math.Inf(1))
	for i, level := range levels {
		d := new(big.Float).SetPrec(2200).Sub(big.NewFloat(float64(z)), big.NewFloat(float64(level)))
		if d.Abs(d).Cmp(least) < 0 {
			best, least = i, d
		}
	}
	return uint8(best)
}

func TestEncodeIsExact(t *testing.T) {
	for _, isa := range fbs.ISAs() {
		t.Setenv("FBS_ISA", isa.String())
		t.Run("float32", testEncodeIsExact[float32])
		t.Run("float64", testEncodeIsExact[float64])
	}
}

func testEncodeIsExact[T fbs.Float](t *testing.T) {
	top, tiny := number.Prev(number.Top[T]()), number.Next(T(0))
	books := [][]T{
		{5}, {-top, top}, {top / 2, top}, {-tiny, 0, tiny, 4 * tiny}, {-1e-30, 1}, {1e-30, 1},
		{1, number.Next(T(1)), number.Next(number.Next(T(1)))}, {0, 0, 1, 1, 1, 3, 3},
		shapes.Edges[T](shapes.Log, 256, shapes.Rand(1)),
	}
	for _, s := range shapes.All() {
		books = append(books, shapes.Edges[T](s, 16, shapes.Rand(1)))
	}
	for _, levels := range books {
		c, err := New(levels)
		require.NoError(t, err)
		zs := shapes.Probes(levels, 256)
		for i := 1; i < len(levels); i++ {
			middle := levels[i-1]/2 + levels[i]/2
			zs = append(zs, number.Prev(middle), number.Next(middle))
		}
		zs = slices.Concat(shapes.Queries(levels, 150, shapes.Rand(2)), zs) // the first vectors are far from any midpoint
		for k, code := range c.Encode(nil, zs) {
			require.Equal(t, nearest(levels, zs[k]), code, "%v among %v", zs[k], levels)
		}
		assert.Equal(t, levels, c.Decode(nil, c.Encode(nil, levels)))
	}
}

func TestBadInput(t *testing.T) {
	for kind, levels := range map[error][]float64{
		fbs.ErrTooFewEdges: nil, fbs.ErrTooManyEdges: make([]float64, 257), fbs.ErrNaN: {math.NaN()}, fbs.ErrUnsorted: {2, 1},
	} {
		_, err := New(levels)
		require.ErrorIs(t, err, kind)
	}
	_, err := New([]float64{0, math.Inf(1)})
	require.ErrorContains(t, err, "levels[1] = +Inf")

	c, err := New([]float64{0, 1})
	require.NoError(t, err)
	assert.True(t, math.IsNaN(c.Decode(nil, []uint8{2})[0]))
}

func BenchmarkEncode(b *testing.B) {
	levels := shapes.Edges[float64](shapes.Log, 255, shapes.Rand(1))
	zs, codes := shapes.Queries(levels, 65536, shapes.Rand(2)), make([]uint8, 65536)
	c, err := New(levels)
	require.NoError(b, err)
	b.Run("via=fbs", func(b *testing.B) {
		for b.Loop() {
			c.Encode(codes, zs)
		}
	})
	b.Run("via=stdlib", func(b *testing.B) {
		middles := make([]float64, len(levels)-1)
		for i := range middles {
			middles[i] = (levels[i] + levels[i+1]) / 2
		}
		for b.Loop() {
			for k, z := range zs {
				i, _ := slices.BinarySearch(middles, z)
				codes[k] = uint8(i)
			}
		}
	})
}
