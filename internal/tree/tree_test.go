package tree

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fbs/fbs/internal/search"
	"github.com/fbs/fbs/internal/searchtest"
)

type given []float64

func (nodes given) LayOut(*Shape, []float64) []float64 { return nodes }

func TestTreesLaidOutByHand(t *testing.T) {
	nan := math.NaN()
	for _, c := range []struct {
		shape Shape
		nodes given
	}{
		{Shape{TopDepth: 3}, []float64{nan, 4, 2, 6, 1, 3, 5, 7}},
		{Shape{Width: 2, Levels: []uint32{0, 2, 8}}, []float64{3, 6, 1, 2, 4, 5, 7, nan}},
		{Shape{TopDepth: 1, Width: 4, Levels: []uint32{2, 10}}, []float64{nan, 5, 1, 2, 3, 4, 6, 7, nan, nan}},
	} {
		r := searchtest.Request([]float64{1, 2, 3, 4, 5, 6, 7}, search.Rules{})
		k := searchtest.Build(t, r, search.Plan{Table: &Table[float64]{keys: r.Keys, shape: c.shape, layout: c.nodes}})
		assert.Equal(t, c.shape.Depth(), int(k.Shape.WideDepth))
	}
}
