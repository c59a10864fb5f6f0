package main

import (
	"fmt"
	"html"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// gainRows match the rows that the chart shows: each kind of key, in the caches and beyond them, and the strings that gain least.
var gainRows = []string{
	"15 floats, log-spaced", "4,095 floats, log-spaced", "2 million floats, random gaps",
	"4,096 hashes", "a million timestamps in bursts", "50,000 `time.Time` values", "50,000 encoded database keys", `[\d,]+ file paths`,
}

// gainPanels are the columns of those rows that the chart shows side by side.
var gainPanels = [...]struct{ column, title string }{{"`Search`", "one value at a time"}, {"`SearchBatch`", "in batches (on a smaller scale)"}}

// A gain says how many times as quick as the standard library fbs is on some edges, for each panel.
type gain struct {
	edges string
	times [len(gainPanels)]float64
}

// drawGains draws the gains that it finds in Markdown tables.
func drawGains(w io.Writer, r io.Reader) error {
	text, err := io.ReadAll(r)
	if err != nil {
		return err
	}
	gains := make([]gain, len(gainRows))
	for i, row := range gainRows {
		if gains[i], err = findGain(string(text), row); err != nil {
			return err
		}
	}
	_, err = io.WriteString(w, renderGains(gains))
	return err
}

// ratio matches the end of a cell such as "7.4 (3.0×)".
var ratio = regexp.MustCompile(`\((\d+(?:\.\d+)?)×\)$`)

// findGain reads the first row whose name matches, in a table that has the columns of all the panels.
func findGain(markdown, row string) (gain, error) {
	name := regexp.MustCompile("^" + row + "$")
	var header []string
	for line := range strings.Lines(markdown) {
		cells := strings.Split(strings.Trim(line, "| \r\n"), " | ")
		switch {
		case !strings.HasPrefix(line, "|"):
			header = nil
		case header == nil:
			header = cells
		case name.MatchString(cells[0]) && len(cells) == len(header):
			if g, ok := parseGain(header, cells); ok {
				return g, nil
			}
		}
	}
	return gain{}, fmt.Errorf("the input has no row %q with gains for Search and SearchBatch", row)
}

func parseGain(header, cells []string) (g gain, ok bool) {
	g.edges = strings.ReplaceAll(cells[0], "`", "")
	for i, panel := range gainPanels {
		column := slices.Index(header, panel.column)
		if column < 0 || !ratio.MatchString(cells[column]) {
			return gain{}, false
		}
		g.times[i], _ = strconv.ParseFloat(ratio.FindStringSubmatch(cells[column])[1], 64) // It has matched as a number.
	}
	return g, true
}

// renderGains draws a bar for each gain. Each panel has its own linear scale, on which a grey stub marks the standard library's speed.
func renderGains(gains []gain) string {
	const namesWidth, panelWidth, longestBar, top, rowHeight, barHeight = 220, 270, 215, 48, 19, 13 // pixels
	var svg strings.Builder
	text := func(x float64, y int, attributes, words string) {
		fmt.Fprintf(&svg, `<text x="%.0f" y="%d"%s>%s</text>`+"\n", x, y, attributes, html.EscapeString(words))
	}
	bar := func(x float64, y int, width float64, color string) {
		fmt.Fprintf(&svg, `<rect x="%.0f" y="%d" width="%.1f" height="%d" fill="%s"/>`+"\n", x, y, width, barHeight, color)
	}
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="13">`+"\n",
		namesWidth+len(gainPanels)*panelWidth, top+len(gains)*rowHeight+4)
	svg.WriteString(`<rect width="100%" height="100%" fill="white"/>` + "\n")
	text(namesWidth, 18, ` font-weight="bold"`, "Times as quick as the standard library's binary search (grey)")
	for i, g := range gains {
		text(namesWidth-10, top+i*rowHeight+barHeight-2, ` text-anchor="end"`, g.edges)
	}
	for p, panel := range gainPanels {
		left, most := float64(namesWidth+p*panelWidth), 1.0
		for _, g := range gains {
			most = max(most, g.times[p])
		}
		text(left, top-9, ` font-style="italic"`, panel.title)
		for i, g := range gains {
			y, unit := top+i*rowHeight, longestBar/most
			bar(left, y, unit*g.times[p], "#0072b2")
			bar(left, y, unit*min(g.times[p], 1), "#aaaaaa")
			text(left+unit*g.times[p]+5, y+barHeight-2, "", fmt.Sprintf("%v×", g.times[p]))
		}
	}
	return svg.String() + "</svg>\n"
}
