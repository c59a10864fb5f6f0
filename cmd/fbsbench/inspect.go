package main

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/shapes"
)

const (
	// inspectQueries are more than a branch predictor learns.
	inspectQueries = 1 << 16
	// clearlyFaster is more than two timings of the same code differ by on a noisy machine.
	clearlyFaster = 1.25
)

// inspect reports what Auto picks for the user's edges. It leaves the table of all the alternatives
// for later, so that every type's answer comes first. The warnings say what the type loses of the file.
func (b typed[T]) inspect(edges []T, warnings []string) error {
	auto, err := b.build(edges)
	if err != nil {
		return err
	}
	t := b.speedTable("edges", "file", len(edges), inspectQueries)
	t.columns = append(t.columns, column{"Bytes", bytesUnit})
	w := b.freshWorkload(edges, t.queries, shapes.Rand(b.seed))
	for round := range b.rounds {
		b.out.progress(t, round, b.rounds)
		if err := b.race(t, w); err != nil {
			return err
		}
	}
	var refusals []error
	for _, a := range fbs.Algorithms() {
		if !b.wants(a.String()) {
			continue
		}
		if ix, err := b.build(edges, fbs.WithAlgorithm(a)); err == nil {
			t.add(a.String(), "Bytes", float64(ix.info.Bytes))
		} else {
			refusals = append(refusals, err)
		}
	}
	t.after = byCause(refusals)
	b.details = append(b.details, t)
	return b.out.write(slices.Concat([]string{""}, b.file.summary(b.typeName()), warnings, verdict(t, auto.info)), "")
}

// verdict returns the few lines that most readers came for.
func verdict(t *table, info fbs.Info) []string {
	lines := []string{
		fmt.Sprintf("Auto picks %v on %v, in %d bytes (%.1f an edge).", info.Algorithm, info.ISA, info.Bytes, float64(info.Bytes)/float64(t.edges)),
		info.Reason,
	}
	speed := func(row, variant string) float64 {
		value, _, _ := t.cell(row, column{name: variant})
		return value
	}
	for _, use := range []struct{ name, variant string }{{"Single searches", single}, {"Batches", info.ISA.String()}} {
		ours := speed(fbs.Auto.String(), use.variant)
		if ours == 0 { // -only left it out
			continue
		}
		line := fmt.Sprintf("%s: %.0f million a second", use.name, ours)
		if theirs := speed(standardLibrary, single); theirs > 0 {
			line += fmt.Sprintf(", %.1fx %s", ours/theirs, standardLibrary)
		}
		var faster []string
		for _, row := range t.rows {
			// The same algorithm by name has the same kernel, so only noise can make that faster.
			if ratio := speed(row, use.variant) / ours; ratio >= clearlyFaster && (row != info.Algorithm.String() || use.variant == single) {
				faster = append(faster, fmt.Sprintf("%s (%.1fx)", row, ratio))
			}
		}
		lines = append(lines, line+". Clearly faster: "+cmp.Or(strings.Join(faster, ", "), "none")+".")
	}
	return lines
}

// refusal captures three parts of an error: the algorithm, any amount that it would need, and the rest of the cause.
var refusal = regexp.MustCompile(`^` + fbs.ErrInfeasible.Error() + `: (\w+) would need ([\d.e+]+ )?(.*)`)

// byCause returns a line for each cause, with all the algorithms that it stopped.
func byCause(refusals []error) (lines []string) {
	var causes []string
	names, least := map[string][]string{}, map[string]float64{}
	for _, err := range refusals {
		parts := refusal.FindStringSubmatch(err.Error())
		if parts == nil {
			lines = append(lines, err.Error()+".")
			continue
		}
		cause := parts[3]
		if names[cause] == nil {
			causes, least[cause] = append(causes, cause), math.Inf(1)
		}
		names[cause] = append(names[cause], parts[1])
		if amount, err := strconv.ParseFloat(strings.TrimSpace(parts[2]), 64); err == nil {
			least[cause] = min(least[cause], amount)
		}
	}
	for _, cause := range causes {
		amount := ""
		if !math.IsInf(least[cause], 1) {
			amount = fmt.Sprintf("at least %.10g ", least[cause])
		}
		lines = append(lines, fmt.Sprintf("%s would need %s%s.", strings.Join(names[cause], ", "), amount, cause))
	}
	return lines
}
