package hist

import (
	"encoding/json"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/shapes"
)

func version1(t testing.TB) string {
	data, err := os.ReadFile("testdata/version1.json")
	require.NoError(t, err)
	return strings.TrimSpace(string(data))
}

func bitsOf(values ...float64) (all []uint64) {
	for _, v := range values {
		all = append(all, math.Float64bits(v))
	}
	return all
}

// The file must never change: it stands for what users have stored.
func TestReadsVersion1(t *testing.T) {
	var h Histogram[float64]
	require.NoError(t, json.Unmarshal([]byte(version1(t)), &h))
	minusZero := math.Copysign(0, -1)
	assert.Equal(t, bitsOf(-inf, minusZero, 0.1, 1e21, inf), bitsOf(h.table.axes[0].index.WideEdge(0), h.table.axes[0].index.WideEdge(1), h.table.axes[0].index.WideEdge(2), h.table.axes[0].index.WideEdge(3), h.table.axes[0].index.WideEdge(4)))
	assert.Equal(t, []uint64{0, 1, 1<<53 - 1, 1<<53 + 1, math.MaxUint64, 0, 3}, h.table.counts)
	assert.Equal(t, bitsOf(0, minusZero, 0.25, inf, -inf, math.Float64frombits(0xfff8000000000001), 5e-324), bitsOf(h.table.weights...))
	assert.Equal(t, 1, h.table.axes[0].index.WideSearch(0.1), "it is right-closed")

	written, err := json.Marshal(&h)
	require.NoError(t, err)
	assert.Equal(t, version1(t), string(written))
	require.ErrorContains(t, h.Merge(&h), "overflow")
}

func TestRoundTrip(t *testing.T) {
	for i, s := range shapes.All() {
		var opts []fbs.Option
		for bit, option := range []fbs.Option{fbs.WithRightClosed(), fbs.WithClosedEnds(), fbs.WithClamp()} {
			if i>>bit&1 == 1 {
				opts = append(opts, option)
			}
		}
		edges := shapes.Edges[float32](s, 50, shapes.Rand(1))
		zs := shapes.Probes(edges, 50)
		h, read := filled(t, edges, zs, opts...), filled(t, []float32{1, 2}, nil)
		h.AddWeighted(zs[:2], []float64{0.1, 1e300})
		data, err := json.Marshal(h)
		require.NoError(t, err)
		require.NoError(t, json.Unmarshal(data, read))
		h.AddBatch(zs)
		read.AddBatch(zs)
		assert.Equal(t, slots(h), slots(read))
		require.NoError(t, read.Merge(h))
	}
}

func TestBadJSON(t *testing.T) {
	good, h := version1(t), filled(t, []float64{0, 1}, []float64{0.5})
	for _, c := range [][3]string{
		{good, good[:len(good)-1], "unexpected end"},
		{good, " null ", "it is a JSON null, and not an object"},
		{good, "{}", "no version"},
		{good, "[]", "it is a JSON array, and not an object"},
		{`"clamp":false`, `"clamp":0`, "the field clamp cannot be a JSON number"},
		{`"version":1`, `"version":1.5`, "no version 1.5"},
		{`"version":1`, `"version":"1"`, `no version "1"`},
		{`"type":"float64",`, "", "no type"},
		{"[0,1,", "[0,1.5,", "count 1.5 is not"},
		{"[0,1,", "[0,1e-999999999,", "is not a whole number"},
		{"[0,1,", "[0,1e999999999,", "is not a whole number"},
		{"[0,1,", "[0,1.8446744073709552e19,", "is not a whole number"},
		{"[0,1,", `[0,"",`, "is not a whole number"},
		{"0.25", `"0.25"`, "is not a float64"},
		{`"version":1,"type":"float64"`, `"version":2,"type":7`, "version 2, which is newer"},
		{`"version":1`, `"version":0`, "no version 0"},
		{"float64", "float32", `type is "float32"`},
		{`"clamp":false,`, "", "lacks one of the rules"},
		{`"clamp":false`, `"clamp":false,"unit":"s"`, `unknown field "unit"`},
		{"[0,1,", "[1,", "6 counts and 7 weights, and its 5 edges need 7"},
		{"[0,1,", "[0,-1,", "count -1 is not"},
		{"[0,1,", "[0,null,", "count null is not"},
		{"551615", "551616", "is not a whole number"},
		{"0.1,", "1e22,", "not sorted"},
		{"0.1,", `"NaN:7ff8000000000000",`, "an edge is NaN"},
		{"0.1,", "1e999,", "1e999 is not a float64"},
		{"0.25", "null", "null is not a float64"},
		{"fff8", "0ff8", "is not a float64"},
		{`"clamp":false`, `"clamp":false,"counts":{"a":1}`, "the field counts cannot be a JSON object"},
		{"[0,1,", `["],\"",[1,2],`, `the count "],\"" is not`},
		{`"clamp":false`, `"clamp":false,"a\":,":1`, `unknown field "a\":,"`},
	} {
		require.ErrorContains(t, h.UnmarshalJSON([]byte(strings.Replace(good, c[0], c[1], 1))), c[2])
		assert.Equal(t, []float64{0, 1, 0, 0}, slots(h))
	}
	_, err := json.Marshal(new(Histogram[float64]))
	require.ErrorContains(t, err, "New did not build")
}

func TestOtherSpellings(t *testing.T) {
	good := version1(t)
	for _, c := range [][2]string{
		{`"+Inf"`, `"\u002BInf"`}, {`"float64"`, `"float\u00364"`}, {"NaN:fff8", `NaN\u003aFFF8`},
		{`"version":1`, `"version":1.0`}, {`"version":1`, `"version":10e-1`}, {"0.25", "2.5E-1"},
		{"[0,1,", "[-0.0,1.000,"}, {"[0,1,", "[0e9,0.01E+2,"}, {"9007199254740991", "9.007199254740991e15"},
		{`"9007199254740993"`, "9007199254740993.0"}, {`"9007199254740993"`, `"\u0039007199254740993"`},
		{"[0,1,", " [\n\t0 ,\r\n1 , "}, {`{"version"`, ` { "vers\u0069on" `}, {`"clamp"`, `"axes":null,"clamp"`},
		{`"rightClosed"`, `"RIGHTclosed"`}, {`"clamp":false`, `"clamp":true,"Clamp":false`}, {`"counts":`, `"counts":[7,7,7,7,7,7,7,7],"counts":`},
	} {
		var h Histogram[float64]
		require.Contains(t, good, c[0])
		require.NoError(t, json.Unmarshal([]byte(strings.Replace(good, c[0], c[1], 1)), &h), c[1])
		written, err := json.Marshal(h)
		require.NoError(t, err)
		assert.Equal(t, good, string(written), c[1])
	}
	n, ok := parseWhole("1e3")
	assert.True(t, ok && n == 1000)
}

func TestMarshalByValue(t *testing.T) {
	a, err := NewAtomic([]float64{0, 1})
	require.NoError(t, err)
	a.Add(0.5)
	h, _ := a.Snapshot()
	one, err := json.Marshal(h)
	require.NoError(t, err)
	all, err := json.Marshal(struct {
		H Histogram[float64]
		M map[int]Histogram[float64]
		A Atomic[float64]
		P *Atomic[float64]
	}{*h, map[int]Histogram[float64]{1: *h}, *a, a})
	require.NoError(t, err)
	assert.Equal(t, 4, strings.Count(string(all), string(one)))
	require.ErrorContains(t, json.Unmarshal(one, a), "read it into a Histogram")
}

func FuzzUnmarshalJSON(f *testing.F) {
	f.Add([]byte(version1(f)))
	f.Add([]byte(`{"version":1,"type":"float32","edges":[1,2],"rightClosed":false,"closedEnds":true,"clamp":true,"counts":[0,1,2,3],"weights":[0,0,0,0]}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		fuzzUnmarshalJSON[float32](t, data)
		fuzzUnmarshalJSON[float64](t, data)
	})
}

func fuzzUnmarshalJSON[T fbs.Float](t *testing.T, data []byte) {
	var h, again Histogram[T]
	if h.UnmarshalJSON(data) != nil {
		require.Zero(t, h)
		return
	}
	h.AddBatch(shapes.Specials[T]())
	h.Quantile(h.CDF(1))
	first, err := h.MarshalJSON()
	require.NoError(t, err)
	require.NoError(t, again.UnmarshalJSON(first))
	second, err := again.MarshalJSON()
	require.NoError(t, err)
	require.Equal(t, first, second)
}
