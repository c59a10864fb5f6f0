package main

import (
	"fmt"
	"io"
	"runtime"
	"strconv"
	"strings"

	"github.com/klauspost/cpuid/v2"

	"github.com/fbs/fbs"
)

// A printer writes results to stdout and progress to stderr. So that programs can read the csv and
// bench formats, their prose goes to stderr too.
type printer struct {
	format         string
	stdout, stderr io.Writer
}

func (p *printer) write(prose []string, data string) error {
	if len(prose) > 0 {
		if text := strings.Join(prose, "\n") + "\n"; p.format == "table" {
			data = text + data
		} else {
			fmt.Fprint(p.stderr, text)
		}
	}
	_, err := io.WriteString(p.stdout, data)
	return err
}

func (p *printer) header(seed uint64) error {
	if _, err := fbs.New([]float64{0}); err != nil { // a wrong FBS_ISA
		return err
	}
	cpu := cpuid.CPU.BrandName
	if cpuid.CPU.Family != 0 {
		cpu += fmt.Sprintf(" (family %d, model %d)", cpuid.CPU.Family, cpuid.CPU.Model)
	}
	lines := []string{
		"cpu: " + strings.TrimSpace(cpu+" "+runtime.GOARCH),
		"isas: " + strings.Join(variants()[1:], " "),
		"go: " + runtime.Version() + " " + runtime.GOOS,
		"cc: " + cCompiler(),
		fmt.Sprint("seed: ", seed),
	}
	switch p.format {
	case "csv":
		return p.write(lines, "experiment,shape,type,edges,queries,name,variant,value,unit\n")
	case "bench": // these are its configuration lines
		return p.write(nil, strings.Join(lines, "\n")+"\n")
	}
	return p.write(lines, "")
}

func (p *printer) progress(t *table, round, rounds int) {
	fmt.Fprintf(p.stderr, "%s: %s, %d edges (%s), round %d of %d\n", t.experiment, t.keyType, t.edges, t.shape, round+1, rounds)
}

func (p *printer) print(t *table) error {
	data := records(t, p.format)
	if p.format == "table" {
		data = "\n" + aligned(t)
	}
	if err := p.write(nil, data); err != nil {
		return err
	}
	return p.write(t.after, "")
}

func number(value float64, unit string) string {
	digits := map[string]int{bytesUnit: 0, speedUnit: 1, "ns/edge": 2, "updates": 4}[unit]
	return strconv.FormatFloat(value, 'f', digits, 64)
}

func aligned(t *table) string {
	var out strings.Builder
	fmt.Fprintf(&out, "%s\n%-20s", t.title, "")
	for _, c := range t.columns {
		fmt.Fprintf(&out, " %10s", c.name)
	}
	for _, row := range t.rows {
		fmt.Fprintf(&out, "\n%-20s", row)
		for _, c := range t.columns {
			text := "-"
			if value, unit, ok := t.cell(row, c); ok {
				text = number(value, unit)
			}
			fmt.Fprintf(&out, " %10s", text)
		}
	}
	return out.String() + "\n"
}

// records returns a line for each cell, as CSV or in Go's benchmark format.
func records(t *table, format string) string {
	var out strings.Builder
	for _, row := range t.rows {
		for _, c := range t.columns {
			value, unit, ok := t.cell(row, c)
			switch {
			case !ok:
			case format == "csv":
				fmt.Fprintf(&out, "%s,%s,%s,%d,%d,%s,%s,%s,%s\n",
					t.experiment, t.shape, t.keyType, t.edges, t.queries, row, c.name, number(value, unit), unit)
			default:
				fmt.Fprintf(&out, "Benchmark%s/shape=%s/type=%s/edges=%d/queries=%d/name=%s/variant=%s\t1\t",
					strings.ToUpper(t.experiment[:1])+t.experiment[1:], t.shape, t.keyType, t.edges, t.queries, row, c.name)
				if unit == speedUnit {
					fmt.Fprintf(&out, "%.4g ns/op\t", 1e3/value)
				}
				fmt.Fprintf(&out, "%s %s\n", number(value, unit), unit)
			}
		}
	}
	return out.String()
}
