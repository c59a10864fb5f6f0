package window

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/search"
	"github.com/fbs/fbs/internal/searchtest"
)

func TestShapes(t *testing.T) {
	searchtest.Shapes(t, 0.8, PlanDirect[float32])
	searchtest.Shapes(t, 0.8, PlanDirect[float64])
	searchtest.Shapes(t, 0.95, PlanBinade[float32])
	searchtest.Shapes(t, 0.95, PlanBinade[float64])
}

func TestTakesTheWideWindowOnlyIfItMust(t *testing.T) {
	for crowd, width := range map[int]uint32{1: 4, 7: 8} {
		var edges []float64
		for i := range 100 * crowd {
			edges = append(edges, float64(i/crowd)+1e-9*float64(i%crowd))
		}
		r := searchtest.Request(edges, search.Rules{})
		p, err := PlanDirect(r)
		require.NoError(t, err)
		assert.Equal(t, width, searchtest.Build(t, r, p).Shape.Width)
	}
}
