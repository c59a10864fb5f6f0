package hist

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A copy of a long value would stall the program, and an allocation for each short one would multiply its memory.
// So each of these is refused, or read, with next to no allocation.
func TestHostileJSONTakesLittleMemory(t *testing.T) {
	const n = 100_000
	many := func(s string) string { return strings.Repeat(s, n) }
	for _, c := range [][3]string{
		{"0.1,", "1." + many("0000") + ",", "has 400002 bytes, and a number may have 2048"},
		{"0.25", `"NaN:` + many("0000") + `"`, "a number may have 2048"},
		{"[0,1,", "[0,1." + many("0000") + ",", "a number may have 2048"},
		{"[0,1,", "[0,[" + many("0,0,") + "0],", "a number may have 2048"},
		{`"version":1`, `"version":1.` + many("0000"), "there is no version 1.000"},
		{`"float64"`, `"` + many(`\u0066`) + `"`, "its type is"},
		{`"clamp"`, `"` + many(`\u0066`) + `"`, "unknown field"},
		{`"clamp"`, many("\"\xff\xff\":0,") + `"clamp"`, "unknown field"},
		{`"clamp"`, many(`"clamp":true,`) + `"clamp"`, ""},
		{`"clamp"`, many(`"edges":[],"EDGES":null,`) + `"clamp"`, "it lacks the field edges"},
		{`"clamp"`, many(`"clamp":1,"a":1,`) + `"clamp"`, "the field clamp cannot be a JSON number"},
		{`"clamp"`, many(`"version":1,"type":"float64",`) + `"clamp"`, ""},
		{`"clamp"`, `"axes":[` + many("[],[],") + `[]],"clamp"`, "it is a Grid"},
		{"0.1,", many("0,0,"), "its 200004 edges need"},
		{"[0,1,", "[" + many(`0,"0",`), "it has 200005 counts"},
		{"0.25", many("0,0,") + "0", "200007 weights"},
		{`"clamp"`, many("    ") + `"clamp"`, ""},
	} {
		data := []byte(strings.Replace(version1(t), c[0], c[1], 1))
		var err error
		assert.Less(t, allocated(func() { err = new(Histogram[float64]).UnmarshalJSON(data) }), len(data)/4, "%.60s", c[1])
		if c[2] == "" {
			require.NoError(t, err)
		} else {
			require.ErrorContains(t, err, c[2])
			assert.Less(t, len(err.Error()), 200)
		}
	}

	data := []byte(strings.Replace(gridVersion1(t), "[-0,1]]", many("[],[],")+"[]]", 1))
	assert.Less(t, allocated(func() { require.ErrorContains(t, new(Grid[float32]).UnmarshalJSON(data), "got 200002 axes") }), len(data)/4)
}

// Whatever their spelling, the slots take little more than the 32 bytes that their edges, counts and weights need.
func TestEverySpellingTakesLittleMemory(t *testing.T) {
	if testing.Short() {
		t.Skip("the sanitizers, which run the short tests, allocate more")
	}
	const n = 50_000
	for _, zero := range []string{"0", "0.0", "0E0", `"0"`, `"\u0030"`} {
		array := func(item string, n int) string { return "[" + strings.Repeat(item+",", n-1) + item + "]" }
		data := []byte(`{"version":1,"type":"float64","rightClosed":false,"closedEnds":false,"clamp":false,` +
			`"edges":` + array("0", n) + `,"counts":` + array(zero, n+2) + `,"weights":` + array("0", n+2) + "}")
		assert.Less(t, allocated(func() { require.NoError(t, new(Histogram[float64]).UnmarshalJSON(data)) }), 32*n+3*len(data), zero)
	}
}

func TestTheLongestFloatIsRead(t *testing.T) {
	var h Histogram[float64]
	longest := strconv.FormatFloat(-math.SmallestNonzeroFloat64, 'f', 1074, 64)
	require.NoError(t, h.UnmarshalJSON([]byte(strings.Replace(version1(t), "0.25", longest, 1))))
	assert.Len(t, longest, 1077)
	assert.Contains(t, h.table.weights, -math.SmallestNonzeroFloat64)
}
