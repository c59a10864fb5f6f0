package fbs

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/shapes"
)

func TestNewFuncErrors(t *testing.T) {
	length := func(s string) uint64 { return uint64(len(s)) }
	folded := func(a, b string) int { return strings.Compare(strings.ToLower(a), strings.ToLower(b)) }
	for _, c := range []struct {
		edges  []string
		prefix func(string) uint64
		cmp    func(a, b string) int
		option Option
		kind   error
		says   string
	}{
		{[]string{"a"}, nil, strings.Compare, nil, ErrUnsupported, "nil function"},
		{[]string{"a"}, StringPrefix, nil, nil, ErrUnsupported, "nil function"},
		{nil, StringPrefix, strings.Compare, nil, ErrTooFewEdges, "got 0"},
		{[]string{"a"}, StringPrefix, strings.Compare, WithClamp(), ErrTooFewEdges, "at least 2"},
		{[]string{"a", "c", "b"}, StringPrefix, strings.Compare, nil, ErrUnsorted, `edges\[2\] = "b" is below edges\[1\] = "c"$`},
		{[]string{"g", "p", ""}, StringPrefix, strings.Compare, nil, ErrUnsorted, `edges\[2\] = "" is below`},
		{[]string{"b", strings.Repeat("a", 999)}, StringPrefix, strings.Compare, nil, ErrUnsorted, `= "a{80}"\.\.\. is below .* descending`},
		{[]string{"a", "bb", "c"}, length, strings.Compare, nil, ErrUnsorted, `the prefix decreases, to 1 for edges\[2\] from 2`},
		{[]string{"A", "a"}, StringPrefix, folded, nil, ErrUnsorted, `the prefix is \d+ for edges\[1\] .* equal`},
		{[]string{"a", "b"}, StringPrefix, strings.Compare, WithMemoryLimit(20), ErrInfeasible, "limit is 20"},
	} {
		ix, err := NewFunc(c.edges, c.prefix, c.cmp, c.option)
		require.ErrorIs(t, err, c.kind, c.says)
		assert.Regexp(t, c.says, err.Error())
		assert.Nil(t, ix)
	}
}

func TestKeysInErrors(t *testing.T) {
	type name string
	assert.Equal(t, `"a\xff\n"`, formatKey([]byte("a\xff\n")))
	assert.Equal(t, `"`+strings.Repeat("k", 80)+`"...`, formatKey([]byte(strings.Repeat("k", 999))))
	assert.Equal(t, `""`, formatKey(name("")))
	assert.Equal(t, "1s", formatKey(time.Second))
	assert.Equal(t, "<nil>", formatKey(nil))
	assert.Len(t, formatKey(make([]int, 999)), 83)
}

func TestFuncIndexHasItsOwnCopyOfAnySize(t *testing.T) {
	type row [100]int64
	edges := make([]row, 1000)
	for i := range edges {
		edges[i][0] = int64(i)
	}
	ix, err := NewFunc(edges, func(r row) int64 { return r[0] }, func(a, b row) int { return cmp.Compare(a[0], b[0]) })
	require.NoError(t, err)
	clear(edges)
	assert.Equal(t, 7, ix.Search(row{7}))
	assert.InDelta(t, 1000*(800+12), ix.Info().Bytes, 20_000)
	assert.Contains(t, ix.Info().Reason, "1000 distinct prefixes")
}

func TestFunctionsThatMisbehaveGiveAnswersInRange(t *testing.T) {
	r, built := shapes.Rand(1), false
	edges := shapes.IntEdges[int32](shapes.Bursts, 500, r)
	prefix := func(x int32) int32 {
		if built {
			x = shapes.DrawQueries(edges, 1, r)[0]
		}
		return x >> 16
	}
	compare := func(a, b int32) int {
		if built {
			return []int{math.MinInt, 0, math.MaxInt}[r.IntN(3)]
		}
		return cmp.Compare(a, b)
	}
	for _, rules := range allRules(2) {
		built = false
		ix, err := NewFunc(edges, prefix, compare, rules.options()...)
		require.NoError(t, err)
		built = true
		answers := ix.SearchBatch(nil, edges)
		for _, z := range edges {
			i, found := ix.Find(z)
			require.True(t, found == (i >= 0) && i < len(edges))
			answers = append(answers, int32(ix.Search(z)))
		}
		assert.GreaterOrEqual(t, int(slices.Min(answers)), want(edges, rules, math.MinInt32))
		assert.LessOrEqual(t, int(slices.Max(answers)), want(edges, rules, math.MaxInt32))
	}
}

func TestStringPrefix(t *testing.T) {
	for s, prefix := range map[string]uint64{
		"": 0, "\x00": 0, "a": 0x61 << 56, "\xff\x01": 0xff01 << 48, "1234567": 0x3132333435363700, "12345678": 0x3132333435363738, "123456789": 0x3132333435363738,
	} {
		assert.Equal(t, prefix, StringPrefix(s), "%q", s)
	}
}
