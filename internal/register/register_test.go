package register

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/search"
	"github.com/fbs/fbs/internal/searchtest"
)

func TestCellsOnlyWhereTheyFit(t *testing.T) {
	r := searchtest.Request([]float64{.005, .01, .025, .05, .1, .25, .5, 1, 2.5, 5, 10}, search.Rules{})
	p, ok := planCells(r)
	require.True(t, ok)
	assert.Len(t, searchtest.Build(t, r, p).Cells, pairBytes)

	r.Machine.VectorBytes = 32
	_, ok = planCells(r)
	assert.False(t, ok, "without AVX-512")
	_, ok = planCells(searchtest.Request([]float64{0, 1, 1.0001, 2, 3}, search.Rules{}))
	assert.False(t, ok, "with two keys in a cell")
}
