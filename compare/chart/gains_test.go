package main

import (
	"io"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheChartHasTheFiguresOfTheManual(t *testing.T) {
	manual, err := os.ReadFile("../../docs/benchmarks.md")
	require.NoError(t, err)
	chart, err := os.ReadFile("../../docs/gains.svg")
	require.NoError(t, err)
	var drawn strings.Builder
	require.NoError(t, drawGains(&drawn, strings.NewReader(string(manual))))
	assert.Equal(t, drawn.String(), string(chart), "run go -C compare run ./chart gains <docs/benchmarks.md >docs/gains.svg")
}

func TestAGainComesFromTheTableWithBothColumns(t *testing.T) {
	g, err := findGain("| edges | `Search` |\n|---|--:|\n| 9 keys | 1.0 (7.0×) |\n\n"+
		"| edges | `SearchBatch` | `Search` |\n|---|--:|--:|\n| 19 keys | 1 (1×) | 1 (1×) |\n| 9 keys | 0.5 (40×) | 8.0 (2.5×) |\n", `\d keys`)
	require.NoError(t, err)
	assert.Equal(t, gain{"9 keys", [2]float64{2.5, 40}}, g)
	require.ErrorContains(t, drawGains(io.Discard, strings.NewReader("no tables")), "no row")
}
