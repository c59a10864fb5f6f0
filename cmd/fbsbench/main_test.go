package main

import (
	"encoding/csv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs"
)

func command(stdin, args string) (status int, stdout, stderr string) {
	var out, log strings.Builder
	status = run(strings.Fields(args), strings.NewReader(stdin), &out, &log)
	return status, out.String(), log.String()
}

func TestOutputs(t *testing.T) {
	for args, patterns := range map[string][]string{
		"-sizes 15 -type float32": {
			`^cpu: .*\nisas: Portable.*\ngo: go.*\ncc: .+\nseed: 1\n`, `float32, 15 edges \(paper\), 2048 queries`,
			`\nDirectCacheFMA +\d+\.\d +\d+\.\d`, `\nLinearScan +\d`, `\nNumPyBatched +- +\d`,
		},
		"-sizes 300 -type float64 -shape log,repeats -fresh -only ^(Direct|Khuong.*|slices.*)$": {
			`\(log\), 1048576 queries.*\n.*\nDirect +- `, `\(repeats\)`,
		},
		"-branch -type float32":             {`Classic +ClassicMod\nAlwaysLeft +\d`, `\nPeriod1048576 +\d`},
		"-setup -sizes 9999 -type float32":  {`mean +min +max +stdev\nDirect +\d`, `\nDirect-H-updates +\d\.\d{4}`},
		"-sizes 9 -only Auto -format bench": {`\nBenchmarkThroughput/shape=paper/type=float64/edges=9/\S+\t1\t\S+ ns/op\t\S+ Msearches/s\n`},
		"-edges - -type float64": {
			`title, line 1: "ms"\nRead 5 edges from -Inf to \+Inf`, `Auto picks \w+ on \w+, in \d+ bytes`,
			`which Auto chose`, `\nDirect, DirectFMA, .*DirectGap would need edges with a finite span`,
		},
		"-edges -": {
			`(?s)float32.*Batches: \d+ million a second, \S+x slices.BinarySearch. Clearly faster: .*float64.*Batches: .*\nfloat32, 5 edges`,
		},
	} {
		status, stdout, stderr := command("ms\n-inf\n0\n5\n5\ninf\n", "-quick "+args)
		require.Zero(t, status, stderr)
		assert.Contains(t, stderr, "round 1 of 1")
		for _, pattern := range patterns {
			assert.Regexp(t, pattern, stdout, args)
		}
	}
}

func TestVerdictAndRefusals(t *testing.T) {
	speeds := &table{edges: 10, rows: []string{"Auto", "Tree", "Offset", standardLibrary}}
	for row, speed := range map[string]float64{"Auto": 100, "Tree": 150, "Offset": 110, standardLibrary: 20} {
		speeds.add(row, single, speed)
	}
	assert.Equal(t, "Single searches: 100 million a second, 5.0x slices.BinarySearch. Clearly faster: Tree (1.5x).", verdict(speeds, fbs.Info{})[2])

	var refusals []error
	for _, a := range []fbs.Algorithm{fbs.DirectCache, fbs.Uniform, fbs.Direct} {
		_, err := fbs.New([]float64{0, 1, 1e6}, fbs.WithAlgorithm(a))
		refusals = append(refusals, err)
	}
	assert.Equal(t, []string{
		"DirectCache, Direct would need at least 1000089 bytes, and the memory limit is 65728.", "Uniform would need equally spaced edges.",
	}, byCause(refusals))
}

func TestCSV(t *testing.T) {
	_, stdout, stderr := command("7", "-quick -edges - -only ^Offset -type float32 -format csv")
	rows, err := csv.NewReader(strings.NewReader(stdout)).ReadAll()
	require.NoError(t, err)
	require.Len(t, rows, 2+len(variants()))
	assert.Equal(t, []string{"edges", "file", "float32", "1", "65536", "Offset", "Bytes", "4", "bytes"}, rows[len(rows)-1])
	assert.Contains(t, stderr, "Auto picks")
}

func TestFailures(t *testing.T) {
	for _, args := range []string{
		"-fast", "file.txt", "-format xml", "-shape round", "-sizes 1", "-sizes 99999999999", "-type int", "-type int64",
		"-rounds 0", "-only (", "-only Fastest", "-branch -setup", "-edges - -sizes 9", "-edges=",
	} {
		status, stdout, stderr := command("", args)
		assert.Equal(t, 2, status, args)
		assert.Empty(t, stdout)
		assert.Contains(t, stderr, "Usage: fbsbench")
	}
	status, _, stderr := command("2\n1\n", "-edges -")
	assert.Equal(t, 1, status)
	assert.Contains(t, stderr, "standard input: line 2")
}

func TestWrongAnswersAreNotTimed(t *testing.T) {
	w := newWorkload([]float64{0, 1, 2}, []float64{1.5}, 1)
	err := w.verify(rival[float64]{name: "Zero", variant: single, search: func(dst []int32, _ []float64) { clear(dst) }})
	assert.EqualError(t, err, "Zero (Single) answered 0 for 1.5, not 1")
}

func TestIntegerFiles(t *testing.T) {
	const beyondFloats = "9007199254740993\n9007199254740995\n"
	for _, c := range []struct{ file, types, says string }{
		{beyondFloats, "", `from 9007199254740993 to 9007199254740995, and searched them as int64.\nAuto picks(?s).*\nint64, 2 edges.*\nOffset +\d`},
		{beyondFloats, "float64", `float64 rounds 2 of the whole numbers, such as 9007199254740993 to 9007199254740992.\nTo search them exactly, use -type int64`},
		{"0\n18446744073709551615\n", "", `to 18446744073709551615, and searched them as uint64`},
		{"-9223372036854775808, −5.0, 1e18, 9223372036854775807", "", `from -9223372036854775808 to 9223372036854775807, and searched them as int64`},
		{"16777216\n16777217\n", "", `as float32.\nfloat32 rounds 1 .*\nfloat32 rounds 1 of the edges to equal(?s).*as float64.\nAuto`},
		{"42540528726795050063891204319802818560\n42540528726795050063891204319802818561\n", "float64", `rounds 1 of the whole numbers, such as \d+561 to \d+560.\nfloat64 rounds 1 of the edges to equal`},
		{"0.1\n0.10\n0.10000000000000000001\n1e30\n", "float64", `as float64.\nfloat64 rounds 1 of the edges to equal`},
		{"0x4000,0x8000\n(2 rows)\n", "int32", `Skipped as a footer, line 2: "\(2 rows\)"\nRead 2 edges from 16384 to 32768`},
		{"0\n7\n7\n2147483647\n", "int32,uint32,int64,uint64", `(?s)as int32.*as uint32.*as int64.*as uint64.*slices.BinarySearch`},
	} {
		args := "-quick -only ^(Auto|Offset|Uniform|slices.*|NumPy.*)$ -edges -"
		if c.types != "" {
			args += " -type " + c.types
		}
		status, stdout, stderr := command(c.file, args)
		require.Zero(t, status, stderr)
		assert.Regexp(t, c.says, stdout)
	}
	for _, c := range []struct{ file, keyType, says string }{
		{"1\n2.5\n", "int64", `line 2: "2.5": "2.5" is not a whole number`},
		{"1\n9007199254740993.5\n", "int64", "is not a whole number"},
		{"-1\n2\n", "uint32", `line 1: "-1": "-1" is beyond the range of uint32`},
		{"1\n2147483648\n", "int32", "beyond the range of int32"},
		{"1\n18446744073709551616\n", "uint64", "beyond the range of uint64"},
		{"1\ninf\n", "int64", "beyond the range of int64"},
		{"9007199254740993\n9007199254740992\n", "int64", "9007199254740992 is below the 9007199254740993"},
	} {
		status, stdout, stderr := command(c.file, "-edges - -type "+c.keyType)
		assert.Equal(t, 1, status)
		assert.Empty(t, stdout)
		assert.Contains(t, stderr, c.says)
	}
}
