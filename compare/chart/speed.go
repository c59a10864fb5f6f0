package main

import (
	"encoding/csv"
	"errors"
	"fmt"
	"image/color"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/fbs/fbs"
)

// A series is the fastest of some algorithms, on the best instruction set in the input.
type series struct {
	label      string
	algorithms []string
	color      color.RGBA
	glyph      draw.GlyphDrawer
}

var (
	allSeries = []series{
		{"fbs (Auto)", []string{"Auto"}, color.RGBA{0, 114, 178, 255}, draw.CircleGlyph{}},
		{"the paper's best Direct", []string{"Direct", "DirectCacheFMA", "DirectGap2"},
			color.RGBA{230, 159, 0, 255}, draw.SquareGlyph{}},
		{"the paper's best binary or k-ary",
			[]string{"Offset", "Eytzinger", "Pentary", "Nonary"},
			color.RGBA{0, 158, 115, 255}, draw.PyramidGlyph{}},
		{"slices.BinarySearch", []string{"slices.BinarySearch"}, color.RGBA{100, 100, 100, 255}, draw.CrossGlyph{}},
	}
	panels = []struct{ shape, title string }{
		{"equal", "Equal bins"},
		{"paper", "The paper's random gaps"},
		{"log", "Log-spaced edges"},
	}
)

// speeds holds millions of searches a second, by shape and series label, then by edge count.
type speeds map[[2]string]map[float64]float64

// drawSpeed draws speed against the number of edges, from fbsbench's CSV.
func drawSpeed(w io.Writer, r io.Reader) error {
	data, err := readSpeeds(r)
	if err != nil {
		return err
	}
	return renderSpeeds(w, data)
}

func readSpeeds(r io.Reader) (speeds, error) {
	rows, err := csv.NewReader(r).ReadAll()
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 || strings.Join(rows[0], ",") != "experiment,shape,type,edges,queries,name,variant,value,unit" {
		return nil, errors.New("the input is not from fbsbench -format csv")
	}
	// The fastest of several noisy timings of one algorithm would flatter it, so only one variant counts.
	best := fbs.Portable
	for _, row := range rows[1:] {
		var isa fbs.ISA
		if isa.UnmarshalText([]byte(row[6])) == nil {
			best = max(best, isa)
		}
	}
	data := speeds{}
	for line, row := range rows[1:] {
		edges, edgesErr := strconv.ParseFloat(row[3], 64)
		speed, speedErr := strconv.ParseFloat(row[7], 64)
		if err := errors.Join(edgesErr, speedErr); err != nil {
			return nil, fmt.Errorf("line %d: %w", line+2, err)
		}
		if row[6] != best.String() && row[5] != "slices.BinarySearch" {
			continue
		}
		for _, s := range allSeries {
			if key := [2]string{row[1], s.label}; row[0] == "throughput" && speed > 0 && slices.Contains(s.algorithms, row[5]) {
				if data[key] == nil {
					data[key] = map[float64]float64{}
				}
				data[key][edges] = max(data[key][edges], speed)
			}
		}
	}
	return data, nil
}

func renderSpeeds(w io.Writer, data speeds) error {
	var plots []*plot.Plot
	for i, panel := range panels {
		if data[[2]string{panel.shape, allSeries[0].label}] == nil {
			return fmt.Errorf("the input has no throughput of Auto on shape %s", panel.shape)
		}
		p := newPanel(panel.title)
		for _, s := range allSeries {
			var xys plotter.XYs
			byEdges := data[[2]string{panel.shape, s.label}]
			for _, edges := range slices.Sorted(maps.Keys(byEdges)) {
				xys = append(xys, plotter.XY{X: edges, Y: byEdges[edges]})
			}
			line, points, err := plotter.NewLinePoints(xys)
			if err != nil {
				return err
			}
			line.Color, line.Width, points.Color, points.Shape, points.Radius = s.color, 1.5, s.color, s.glyph, 3
			if len(xys) > 0 {
				p.Add(line, points)
			}
			if i == 0 {
				p.Legend.Add(s.label, line, points)
			}
		}
		plots = append(plots, p)
	}
	svg := vgsvg.New(12*vg.Inch, 4*vg.Inch)
	page := draw.New(svg)
	page.SetColor(color.White)
	page.Fill(page.Path())
	tiles := draw.Tiles{Rows: 1, Cols: len(plots), PadX: 20, PadTop: 8, PadBottom: 8, PadLeft: 8, PadRight: 24}
	for i, p := range plots {
		p.Draw(tiles.At(page, i, 0))
	}
	_, err := svg.WriteTo(w)
	return err
}

func newPanel(title string) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.X.Label.Text = title+"\nmillion searches a second", "edges"
	p.X.Scale, p.X.Tick.Marker = plot.LogScale{}, ticks(16, 256, 4096, 65536, 1048576)
	p.Y.Scale, p.Y.Tick.Marker = plot.LogScale{}, ticks(1, 10, 100, 1000, 10000)
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 10, 1.6e6, 1, 1.2e4
	p.Legend.Left, p.Legend.XOffs, p.Legend.YOffs = true, 6, 2
	p.Legend.TextStyle.Font.Size, p.Legend.Padding = 10, 2
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = color.Gray{Y: 225}, color.Gray{Y: 225}
	p.Add(grid)
	return p
}

func ticks(values ...int) (marks plot.ConstantTicks) {
	for _, v := range values {
		marks = append(marks, plot.Tick{Value: float64(v), Label: strconv.Itoa(v)})
	}
	return marks
}
