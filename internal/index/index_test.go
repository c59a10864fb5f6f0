package index

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/search"
)

type truncating struct{}

func (truncating) Build(*kernel.Table[float64]) {}
func (truncating) Search(z float64) int         { return int(z) }
func (truncating) String() string               { return "truncating" }

func (truncating) Batch(dst []int32, zs []float64) {
	for k, z := range zs {
		dst[k] = int32(z)
	}
}

func TestRanksAndBlocks(t *testing.T) {
	p := search.Plan[float64]{Table: truncating{}, Ranks: []int32{0, 2, 4}}
	ix := Build(Plan[float64]{Edges: search.NewEdges([]float64{1, 2}, search.Rules{}), Long: p, InGo: p})
	assert.Equal(t, 4, ix.Search(2))
	assert.Equal(t, slices.Repeat([]int32{4, 0, 2}, search.Block+1), ix.Batch(nil, slices.Repeat([]float64{2, 0, 1}, search.Block+1)))
}
