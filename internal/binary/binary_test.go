package binary

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/search"
	"github.com/fbs/fbs/internal/searchtest"
)

func TestForms(t *testing.T) {
	for form := range ByBits + 1 {
		searchtest.Shapes(t, 1, func(r *search.Request[float32]) (search.Plan[float32], error) { return Plan(r, form) })
	}
}

func TestLeadBitPadsToQ(t *testing.T) {
	for n, q := range map[int]int{1: 1, 7: 7, 8: 12, 11: 12, 12: 14, 14: 15, 15: 15, 16: 24} {
		r := searchtest.Request(make([]float64, n), search.Rules{})
		p, err := Plan(r, LeadBit)
		require.NoError(t, err)
		assert.Len(t, searchtest.Build(t, r, p).Keys, q, "%d edges", n)
	}
}
