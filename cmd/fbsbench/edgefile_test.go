package main

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func inUTF16(text string, order binary.AppendByteOrder) string {
	var data []byte
	for _, word := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, word)
	}
	return string(data)
}

// Each of these holds -1, 0.5, 20 and +Inf.
var readable = []string{
	"-1\n0.5\n20\ninf\n",
	"-1\r\n.5\r\n2e1\r\n+Inf",
	"-1\r0.5\r20\rInfinity\r\x1a",
	"\ufeff-1\n\n  0.5\t\n;;\n20\u00a0\n∞\n\n",
	inUTF16("\ufeffµs\r\n−1\r\n0.5\r\n20\r\ninf\r\n", binary.LittleEndian),
	inUTF16("\ufeff-1\n0.5\n20\ninf", binary.BigEndian),
	inUTF16("-1\n0.5\n20\ninf", binary.LittleEndian),
	"Latency buckets, exported 2024\n\n\"Gr\xf6\xdfe\"\n-1\n0.5\n20\ninf\n",
	"# 4 edges\n-1 # low\n0.5\n20\ninf\n",
	"\"-1\"\n'0.5'\n\"20\",\n\"inf\";\n",
	"-1,0.5,20,inf\n",
	"-1e+0,5e-1,2E1,inf,\n",
	"-1, 0.5, 20, inf",
	"le\n-1;0.5;20;inf",
	"-1\t0.5 20  inf",
	`"-1","0.5","20","inf"`,
	"[-1, 0.5,\n 20, inf]\n",
	"array([-1. ,  0.5, 20. ,  inf])",
	"np.array([-1, 0.5,\n 20, inf], dtype=float32)\n",
	"array([-1, 0.5, 20, inf],\n      dtype=float32)\n",
	"-0x1\n0x1p-1\n0X14\ninf\n",
	"-0b1, 0.5, 0o24, inf\n",
	"    le\n----------\n       -1\n      0.5\n       20\n Infinity\n(4 rows)\n\n",
	"[\n  -1,\n  0.5,\n  20,\n  \"Infinity\"\n]\n",
	"[-1,0.5,\n20,inf]",
	"[ # edges\n-1,0.5,\n\n# more\n20\n,inf\n]",
	"bins = [-1, 0.5, 20, np.inf]",
	"[]float64{-1,// a\n.5, 20, math.Inf(1)} // b",
	"- [-1, 0.5, 20, .INF]\ntimeout: 30\n",
	"tensor([-1., 0.5, 20., inf], device='cuda:0')",
	"[]float64{-1, .5, 20, inf}",
	"var bounds = [4]float64{ // in seconds, since 2024\n\t-1,\n\t.5, // 500 ms\n\t20, inf,\n}\n",
	"\tBuckets: []float64{-1, .5, 2_0, inf},\n",
	"(-1, 0.5, 20, inf)",
	"EDGES = (\n    -1,\n    0.5, 20, float('inf'),\n)\n",
	"edges = [\n    -1, 0.5,\n    20, inf,\n]\n",
	"edges = np.array(\n    [-1, 0.5, 20, inf], dtype=np.float64\n)\n",
	"[np.int64(-1), np.float64(0.5), np.float32(20.0), np.float64(inf)]",
	"---\nedges:\n  - -1\n  - 0.5 # half\n  - \"20\"\n  - .inf\nunit: seconds\n",
	"edges: [-1, 0.5, 20, .Inf]\nunit: seconds\n",
	`{"edges": [-1, 0.5, 20, "Infinity"]}`,
	`{"info":"x","version":1,"edges":[-1,0.5,20,"+Inf"],"clamp":false}`,
	"{\n  \"version\": 1,\n  \"tags\": [],\n  \"edges\": [\n    -1,\n    0.5,\n    20,\n    \"+Inf\"\n  ]\n}\n",
}

// Each of these maps to a part of its error.
var unreadable = map[string]string{
	"":                                       "no numbers",
	"edges\n":                                `only text such as line 1: "edges"`,
	"PK\x03\x04\x00\x00":                     "not text",
	"\xff\xfe1":                              "middle of a character",
	"1 10\n2 20\n":                           `line 2: "2 20" makes a table`,
	"x,y\n1,10\n2,20\n":                      `line 2: "1,10": this may be several columns`,
	"1\n2,5\n3\n":                            `line 2: "2,5" makes a table`,
	"0,5\n1,5\n":                             "decimal commas",
	"1,5":                                    "decimal commas",
	",5\n1\n":                                "decimal commas",
	"0,1;2,5":                                "decimal commas",
	"0,1 2,5":                                "decimal commas",
	"0;1;2,5":                                "decimal commas",
	`"0,1","2,5"`:                            "decimal commas",
	`0,"1,5",7`:                              "decimal commas",
	"1,200, 300,400":                         "thousands separators",
	"0,000,000":                              "thousands separators",
	"1\n1 500\n":                             "line 2",
	"5%\n10%\n":                              `line 1: "5%": "5%" is not a number`,
	"$5\n6\n":                                `"$5" is not a number`,
	"edges 1 2 3\n":                          `"edges" is not a number`,
	"1\n2\ntotal\n":                          `line 3: "total"`,
	"x\nn/a\n1\n":                            `line 2: "n/a"`,
	"1\n#DIV/0!\n2\n":                        `line 2: "#DIV/0!"`,
	"about 1.5\n2\n":                         `"about" is not a number`,
	"１\n2\n":                                 "line 1",
	"nan\n1\n":                               "is NaN",
	"1e999\n":                                "beyond the range",
	"1e-999\n":                               "beyond the range",
	"title\n\n3\n2\n":                        `line 4: "2": 2 is below the 3`,
	"[[1, 2], [3, 4]]":                       "not a number",
	"[1, 2]\n[3, 4]\n":                       "line 2",
	"[1, 2]\n3 4\n":                          "line 2",
	"1,low\n2,high\n":                        "of its 2 columns, column 1 has a number and column 2 has text",
	"le,name\n1,low\n":                       `column 1 ("le") has a number and column 2 ("name") has text`,
	"low,1\nhigh,2\n":                        "column 2 has a number and column 1 has text",
	"1\n(1 row)\n2\n":                        `line 3: "2" goes on after the end`,
	"[0.5, 1, 2.5, 10":                       `lacks its closing bracket "]"`,
	"x = []int{\n1,\n2,\n":                   `lacks its closing bracket "}"`,
	"0.5, 1]":                                `"1]" is not a number`,
	"[0.5, 1)":                               `"1)" is not a number`,
	"[\n0,1\n1,2\n]\n":                       "decimal commas",
	"[0,1\n1,2]":                             "decimal commas",
	"[0\n1,2]":                               "decimal commas",
	"- 0,5\n- 1,5\n":                         "line 1",
	"- 1\n2\n":                               "after the end of the list",
	"-2\n- 1\n":                              "a minus sign must touch its number",
	"- 1, 2, 3":                              "a minus sign must touch its number",
	"bins = [0, 1] + [np.inf]":               "after the end of the list",
	"np.array([1, 2]) * MB":                  "after the end of the list",
	"[1, 2]\ninf":                            "after the end of the list",
	"a:\n- 1\nb:\n- 2\n":                     "after the end of the list",
	"np.cumsum([1, 2, 3])":                   "not a number",
	"np.histogram(x, range=(0, 1))":          "only text",
	"append([]float64{1, 2}, more...)":       "only text",
	"array([[0. , 0.5],\n [1. , 2. ]])":      "not a number",
	"[\n1024 // 2,\n2048]":                   `"//" is not a number`,
	"[]int{0644, 0755}":                      "octal",
	"[]int{\n010,\n020,\n}":                  "octal",
	"edges: 1,\n2,\n3":                       "line 1",
	"- ~\n- 1\n":                             `"~" is not a number`,
	"bins = [MIN,\n1]":                       `"MIN" is not a number`,
	"edges = 0.5,\n1,\n2":                    `line 1`,
	"[1, 2] * 3":                             "after the end of the list",
	`{"edges": [1, 2], "counts": [0, 7, 0]}`: "after the end of the list",
	"range(1, 9)":                            "only text",
	"x = np.linspace(0, 1, 50)":              "only text",
	"np.linspace(\n0,\n1,\n50,\n)":           `")" is not a number`,
	"2 * np.array([3, 4])":                   "not a number",
	"[]float64{0, math.Log(1)}":              "not a number",
	"[\n-np.pi,\n1,\n]":                      `"-np.pi" is not a number`,
	"[np.log(2), 3]":                         "not a number", "[lowest, 2, last]": "not a number",
	"{0.5: 3, 1: 7}":     "not a number",
	"1\n0xfg\n":          "not a number",
	"1\n10x10\n":         "not a number",
	"array([1, ..., 9])": `"..." is not a number`,
	"1.00000000000000000002\n1.00000000000000000001\n": "must ascend",
	"1.000.000\n2.000.000\n":                           "not a number",
}

func TestReadable(t *testing.T) {
	for _, text := range readable {
		f, err := parseEdges([]byte(text))
		require.NoError(t, err, "%q", text)
		assert.Equal(t, []float64{-1, 0.5, 20, math.Inf(1)}, f.edges, "%q", text)
	}
}

func TestUnreadable(t *testing.T) {
	for text, cause := range unreadable {
		_, err := parseEdges([]byte(text))
		assert.ErrorContains(t, err, cause, "%q", text)
	}
}

// Whatever is accepted is valid, and reads the same once written out plainly, in a column or a row.
func FuzzParseEdges(f *testing.F) {
	for _, text := range readable {
		f.Add([]byte(text))
	}
	for text := range unreadable {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := parseEdges(data)
		if err != nil {
			require.Less(t, len(err.Error()), 1500)
			return
		}
		require.True(t, len(file.edges) > 0 && slices.IsSorted(file.edges) && !slices.ContainsFunc(file.edges, math.IsNaN))
		var fields []string
		for _, x := range file.edges {
			fields = append(fields, fmt.Sprint(x))
		}
		for _, text := range []string{strings.Join(fields, ", "), inUTF16("\ufeffedges\r\n"+strings.Join(fields, "\r\n"), binary.BigEndian)} {
			again, err := parseEdges([]byte(text))
			require.NoError(t, err)
			require.Equal(t, file.edges, again.edges)
		}
	})
}
