package direct

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/shapes"
)

// exactCell is the cell that a float32 FMA instruction computes.
func exactCell(m Map[float32], z float32) int {
	exact := func(x float32) *big.Float { return big.NewFloat(float64(x)).SetPrec(400) }
	y := exact(z)
	rounded, _ := y.Mul(y, exact(m.Scale)).Sub(y, exact(m.Origin)).Float32()
	return int(rounded)
}

func TestFindSeparatesEveryKey(t *testing.T) {
	for seed := range uint64(1000) {
		r := shapes.Rand(seed)
		keys, origin, step := make([]float32, 4+r.IntN(1+int(seed%40))), float32(r.NormFloat64()*1e3)*float32(seed%2), float32(1+r.IntN(100))
		for i := range keys {
			keys[i] = origin
			origin += step * float32(1+r.IntN(2)) // many equal gaps leave the first H no slack
		}
		for _, fused := range []bool{false, true} {
			q := 1 + int(seed%3)
			fit := Find(keys, q, fused, 1000)
			require.True(t, fit.OK)
			require.GreaterOrEqual(t, fit.Cell(keys[0]), 0)
			require.Equal(t, int(fit.Cells)-1, fit.Cell(keys[len(keys)-1]))
			for i := q; i < len(keys); i++ {
				require.Less(t, fit.Cell(keys[i-q]), fit.Cell(keys[i]))
				if fused {
					require.Equal(t, exactCell(fit.Map, keys[i]), fit.Cell(keys[i]))
				}
			}
		}
	}
}

func TestFindRaisesH(t *testing.T) {
	fit := Find([]float32{3.6, 4.9, 9, 14}, 1, true, 1000)
	require.True(t, fit.OK)
	assert.Equal(t, 1, fit.Updates)
	assert.Less(t, fit.Cell(3.6), fit.Cell(4.9))
}

func TestDoubleRoundingIsCaught(t *testing.T) {
	// H z = 1 - 2^-25 is midway between 1 and the float32 below it. Taking away W = 2^-80 tips a
	// single rounding down, but is lost in the rounding to float64.
	m, z := Map[float32]{Scale: 18631 / float32(1<<14), Origin: 0x1p-80, Fused: true}, 1801/float32(1<<11)
	require.NotEqual(t, exactCell(m, z), m.Cell(z))
	assert.Equal(t, 0, m.firstFailure([]float32{z}, 1, 0))
}

func TestFindRespectsMaxCells(t *testing.T) {
	fit := Find([]float64{0, 1, 1000}, 1, false, 500)
	assert.False(t, fit.OK)
	assert.InDelta(t, 1001, fit.Cells, 0)
}
