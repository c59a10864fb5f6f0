//go:build amd64 || arm64

package job_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/hist"
	"github.com/fbs/fbs/internal/floatmode"
	"github.com/fbs/fbs/interp"
	"github.com/fbs/fbs/quantize"
)

// The jobs do much of their work in float64. With subnormals switched off, the float32 next to 0 would not survive that.
func TestJobsTellZeroFromItsNeighboursWithSubnormalsOff(t *testing.T) {
	floatmode.Flushing(func() {
		book, err := quantize.New([]float32{-1, 1})
		require.NoError(t, err)
		require.Equal(t, []uint8{0, 0, 1}, book.Encode(nil, []float32{-0.25, 0, 0.25}))

		curve, err := interp.NewLinear([]float32{-1, 0}, []float32{0, 3})
		require.NoError(t, err)
		require.InDelta(t, 3, curve.PredictDerivative(0), 0)

		h, err := hist.New([]float32{-1, 0, 1}, fbs.WithClosedEnds())
		require.NoError(t, err)
		_, err = h.Rebin([]float32{-1, 0})
		require.ErrorContains(t, err, "0 would be a closed end")
	})
}
