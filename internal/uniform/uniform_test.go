package uniform

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/search"
	"github.com/fbs/fbs/internal/searchtest"
)

func TestShapes(t *testing.T) {
	searchtest.Shapes(t, 0.4, Plan[float32])
	searchtest.Shapes(t, 0.4, Plan[float64])
}

func spaced(n int, edge func(i float64) float64) (edges []float64) {
	for i := range n {
		edges = append(edges, edge(float64(i)))
	}
	return edges
}

func TestSources(t *testing.T) {
	whole := spaced(100, func(i float64) float64 { return 5*i - 20 })
	for _, c := range []struct {
		edges  []float64
		rules  search.Rules
		source kernel.Source
	}{
		{whole, search.Rules{}, kernel.Computed},
		{whole, search.Rules{ClosedEnds: true}, kernel.Computed},
		{whole, search.Rules{RightClosed: true, Clamp: true}, kernel.ComputedRaised},
		{spaced(100, func(i float64) float64 { return i * 0.1 }), search.Rules{}, kernel.Computed},
		{spaced(2*cachedKeys, func(i float64) float64 { return i / 10 }), search.Rules{}, kernel.Stored},
	} {
		r := searchtest.Request(c.edges, c.rules)
		p, err := Plan(r)
		require.NoError(t, err)
		assert.Zero(t, p.Bytes)
		u := searchtest.Build(t, r, p).Uniform
		assert.Equal(t, c.source, u.Source)
		assert.Less(t, float64(u.Doubt)/math.Ldexp(1, int(u.FractionBits)), 1e-7, "nearly no query is in doubt")
	}
}

func TestRefusals(t *testing.T) {
	for want, edges := range map[error][]float64{errUneven: {0, 0.5, 2, 3}, errRange: {0, 1e-300, 2e-300}} {
		_, err := Plan(searchtest.Request(edges, search.Rules{}))
		assert.ErrorIs(t, err, want)
	}
}
