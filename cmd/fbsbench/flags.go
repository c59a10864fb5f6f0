package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/fbs/fbs/internal/shapes"
)

// maxSize keeps the largest run within a few gigabytes.
const maxSize = 1 << 24

type settings struct {
	quick, fresh, branch, setup bool
	edges, format               string
	seed                        uint64
	sizes                       []int
	types                       []string
	shapes                      []shapes.Shape
	only                        *regexp.Regexp

	rounds int           // data sets, on each of which every rival runs
	turns  int           // of every rival in a round
	slot   time.Duration // for one turn
}

const usage = `Usage: fbsbench [flags]

With no flags, it prints the paper's throughput tables, in about a minute.

`

// parseFlags reports its errors on stderr, with the usage.
func parseFlags(args []string, stderr io.Writer) (settings, error) {
	s := settings{format: "table", shapes: []shapes.Shape{shapes.Paper}}
	var shapeNames []string
	for _, shape := range shapes.All() {
		shapeNames = append(shapeNames, shape.Name)
	}

	flags := flag.NewFlagSet("fbsbench", flag.ContinueOnError)
	flags.SetOutput(stderr)
	flags.Usage = func() {
		fmt.Fprint(stderr, usage)
		flags.PrintDefaults()
	}
	flags.BoolVar(&s.quick, "quick", false, "take a few seconds: one round, and sizes up to 65535")
	flags.BoolVar(&s.fresh, "fresh", false, "time a million fresh queries instead of 2,048 repeated ones")
	flags.BoolVar(&s.branch, "branch", false, "run the branch prediction experiment: queries that repeat with a period")
	flags.BoolVar(&s.setup, "setup", false, "run the set-up experiment: the time to build, and the updates of H")
	flags.StringVar(&s.edges, "edges", "", "report on the numbers in `FILE`, one a line or in one row; - is standard input")
	flags.Uint64Var(&s.seed, "seed", 1, "seed of the edges and queries")
	flags.Func("rounds", "run on `N` data sets (default 5, or 1 with -quick)", func(v string) (err error) {
		s.rounds, err = wholeNumber(v, 1, 1000)
		return err
	})
	flags.Func("format", "the output's `FORM`: table (default), csv or bench (for benchstat)", func(v string) (err error) {
		s.format, err = oneOf(v, "table", "csv", "bench")
		return err
	})
	flags.Func("only", "time only the rows whose name matches `REGEXP`", func(v string) (err error) {
		s.only, err = regexp.Compile(v)
		return err
	})
	flags.Func("type", "a `LIST` of float32, float64 and, with -edges, "+strings.Join(integerNames, ", ")+
		"\n(default both floats, or a 64-bit integer for a file that float64 would round)",
		list(&s.types, func(v string) (string, error) { return oneOf(v, slices.Concat(floatNames, integerNames)...) }))
	flags.Func("sizes", "a `LIST` of edge counts (default 15,255,4095,65535,1048575)", list(&s.sizes, parseSize))
	flags.Func("shape", "a `LIST` of "+strings.Join(shapeNames, ", ")+" (default paper)",
		list(&s.shapes, func(v string) (shapes.Shape, error) {
			name, err := oneOf(v, shapeNames...)
			return shapes.All()[max(slices.Index(shapeNames, name), 0)], err
		}))
	if err := flags.Parse(args); err != nil {
		return s, err
	}
	if err := s.check(flags); err != nil {
		fmt.Fprintln(stderr, err)
		flags.Usage()
		return s, err
	}

	sizes, rounds := []int{15, 255, 4095, 65535, 1048575}, 5
	// Turns of a millisecond are short enough for a noisy spell to hit all rivals alike, and five have a steady median.
	if s.turns, s.slot = 5, time.Millisecond; s.quick {
		sizes, rounds, s.turns = sizes[:4], 1, 1
	}
	s.rounds = cmp.Or(s.rounds, rounds)
	if s.sizes == nil {
		s.sizes = sizes
	}
	return s, nil
}

// check refuses flags that would otherwise be ignored.
func (s *settings) check(flags *flag.FlagSet) error {
	set := map[string]bool{}
	flags.Visit(func(f *flag.Flag) { set[f.Name] = f.Value.String() != "false" })
	for _, conflict := range [][]string{
		{"branch", "setup", "edges", "fresh", "shape", "sizes", "only"},
		{"setup", "edges", "fresh", "shape", "only"},
		{"edges", "shape", "sizes"},
	} {
		for _, other := range conflict[1:] {
			if set[conflict[0]] && set[other] {
				return fmt.Errorf("-%s does not go with -%s", other, conflict[0])
			}
		}
	}
	switch {
	case flags.NArg() > 0:
		return fmt.Errorf("unexpected argument %q; a file goes after -edges", flags.Arg(0))
	case set["edges"] && s.edges == "":
		return errors.New("-edges needs a file name, or - for standard input")
	case s.edges == "" && slices.ContainsFunc(s.types, func(name string) bool { return slices.Contains(integerNames, name) }):
		return errors.New("an integer -type needs -edges, since the other experiments are the paper's, on floats")
	case !slices.ContainsFunc(rowNames(), s.wants):
		return fmt.Errorf("-only matches none of %s", strings.Join(rowNames(), ", "))
	}
	return nil
}

func (s *settings) wants(row string) bool { return s.only == nil || s.only.MatchString(row) }

func oneOf(v string, choices ...string) (string, error) {
	if v = strings.ToLower(v); !slices.Contains(choices, v) {
		return "", fmt.Errorf("want one of %s", strings.Join(choices, ", "))
	}
	return v, nil
}

func parseSize(v string) (int, error) { return wholeNumber(v, 2, maxSize) }

func wholeNumber(v string, least, most int) (int, error) {
	n, err := strconv.Atoi(v)
	if err != nil || n < least || n > most {
		return 0, fmt.Errorf("want a whole number from %d to %d", least, most)
	}
	return n, nil
}

// list returns the parser of a comma-separated flag.
func list[E int | string | shapes.Shape](dst *[]E, parse func(string) (E, error)) func(string) error {
	return func(value string) error {
		*dst = nil
		for v := range strings.SplitSeq(value, ",") {
			item, err := parse(strings.TrimSpace(v))
			if err != nil {
				return err
			}
			*dst = append(*dst, item)
		}
		return nil
	}
}
