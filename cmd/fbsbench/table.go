package main

import "slices"

const (
	speedUnit = "Msearches/s"
	bytesUnit = "bytes"
)

// A table collects the samples of one experiment on one kind of edges.
type table struct {
	experiment, shape, keyType string
	edges, queries             int

	title    string
	after    []string // lines of prose
	columns  []column
	rows     []string
	rowUnits map[string]string // for columns that have no unit
	samples  map[[2]string][]float64
}

type column struct{ name, unit string }

func (t *table) addRow(row string) {
	if !slices.Contains(t.rows, row) {
		t.rows = append(t.rows, row)
	}
}

func (t *table) add(row, column string, value float64) {
	if t.samples == nil {
		t.samples = map[[2]string][]float64{}
	}
	key := [2]string{row, column}
	t.samples[key] = append(t.samples[key], value)
}

// cell returns the median of a cell's samples, if it has any.
func (t *table) cell(row string, c column) (value float64, unit string, ok bool) {
	samples := t.samples[[2]string{row, c.name}]
	if len(samples) == 0 {
		return 0, "", false
	}
	return median(samples), c.unit + t.rowUnits[row], true
}
