package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	maxFileBytes = 512 << 20 // This is 32 bytes for each of the most edges.
	maxTitles    = 20        // A file with more lines of words is probably not a list of numbers.
)

// An edgeFile is a list of numbers as people save them: one a line or in one row, under any title lines.
// A line that looks like several columns or like decimal commas is an error: see mayJoin.
type edgeFile struct {
	edges  []float64
	wholes []whole          // the exact value of each edge, if it is a whole number
	unfit  map[string]error // for each integer type, why it cannot hold the edges
	titles []line           // skipped
	footer []line           // skipped too
	lost   losses           // what float64 cannot tell of the numbers that fit no integer type
}

type line struct {
	number int
	text   string
}

func (l line) String() string { return fmt.Sprintf("line %d: %.60q", l.number, l.text) }

func loadEdges(path string, stdin io.Reader) (edgeFile, error) {
	source, name := stdin, "standard input"
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return edgeFile{}, err
		}
		defer file.Close()
		source, name = file, path
	}
	data, err := io.ReadAll(io.LimitReader(source, maxFileBytes+1))
	if err != nil {
		return edgeFile{}, err
	}
	if len(data) > maxFileBytes {
		return edgeFile{}, fmt.Errorf("%s: larger than %d MiB", name, maxFileBytes>>20)
	}
	f, err := parseEdges(data)
	if err != nil {
		return f, fmt.Errorf("%s: %w", name, err)
	}
	return f, nil
}

// summary says what was read, so that a skipped line is never a surprise.
func (f edgeFile) summary(keyType string) (lines []string) {
	for _, title := range f.titles {
		lines = append(lines, fmt.Sprintf("Skipped as a title, %v", title))
	}
	for _, footer := range f.footer {
		lines = append(lines, fmt.Sprintf("Skipped as a footer, %v", footer))
	}
	return append(lines, fmt.Sprintf("Read %d edges from %v to %v, and searched them as %s.",
		len(f.edges), f.format(0), f.format(len(f.edges)-1), keyType))
}

// format returns edge i, with all its digits if it is a whole number.
func (f edgeFile) format(i int) string {
	if f.wholes[i].ok {
		return f.wholes[i].String()
	}
	return fmt.Sprint(f.edges[i])
}

func parseEdges(data []byte) (f edgeFile, err error) {
	text, err := decode(data)
	if err != nil {
		return f, err
	}
	f.unfit = map[string]error{}
	number, dataLines, inList := 0, 0, false
	var row error // the complaint against a row of several numbers, should another line join it
	for text := range strings.Lines(text) {
		number++
		l := line{number, strings.TrimSpace(text)}
		content := strings.TrimSpace(inDecimal(withoutComment(l.text)))
		if dataLines > 0 && !inList && len(f.footer) < maxTitles && footer.MatchString(content) {
			f.footer = append(f.footer, l)
			continue
		}
		if dataLines == 0 && listStart.MatchString(content) { // as JSON and NumPy print a list, over any lines
			content, inList = listStart.ReplaceAllString(content, ""), true
		}
		listed := inList
		if inList && listEnd.MatchString(content) {
			content, inList = listEnd.ReplaceAllString(content, ""), false
		}
		fields := strings.FieldsFunc(content, isSeparator)
		if len(fields) == 0 {
			continue
		}
		if dataLines == 0 && len(f.titles) < maxTitles && isTitle(fields) {
			f.titles = append(f.titles, l)
			continue
		}
		if len(f.footer) > 0 {
			return f, fmt.Errorf("%v follows the footer on %v: keep one table", l, f.footer[0])
		}
		if dataLines++; len(fields) > 1 && !listed && row == nil {
			row = fmt.Errorf("%v has %d fields, and is not the only line of numbers: "+
				"keep one column or one row, with points for decimals and no units or thousands separators", l, len(fields))
		}
		if dataLines > 1 && row != nil {
			return f, row
		}
		if err := f.addLine(l, content, fields, listed); err != nil {
			return f, fmt.Errorf("%v: %w", l, err)
		}
	}
	if len(f.edges) == 0 {
		if len(f.titles) > 0 {
			last := f.titles[len(f.titles)-1]
			return f, fmt.Errorf("no numbers, only text such as %v%s", last, f.columnsOf(strings.FieldsFunc(last.text, isSeparator)))
		}
		return f, errors.New("no numbers")
	}
	return f, nil
}

func isSeparator(r rune) bool {
	return unicode.IsSpace(r) || strings.ContainsRune(`,;"'“”‘’`, r)
}

// isTitle reports whether a line is words, such as "Bounds for 2024". It is not if it starts with a number, if it is a
// label and a value, such as "low -0.5", or if most of its fields are numbers. Nor is it if it starts with a mark for
// a missing value, or with a damaged number, such as "$5".
func isTitle(fields []string) bool {
	numbers := 0
	for i, field := range fields {
		if _, err := parseNumber(field); !errors.Is(err, errNotNumber) {
			if numbers++; i == 0 || len(fields) == 2 && strings.ContainsAny(field, "-.") {
				return false
			}
		}
	}
	first, _ := utf8.DecodeRuneInString(fields[0])
	return 2*numbers <= len(fields) && !missingValue.MatchString(fields[0]) &&
		(unicode.IsLetter(first) || !strings.ContainsFunc(fields[0], unicode.IsDigit))
}

// columnsOf returns the end of an error about a line that mixes numbers and text, or else "". It names the first column
// of each kind, by its title too if the file has one for each column.
func (f *edgeFile) columnsOf(fields []string) string {
	var titles []string
	if len(f.titles) > 0 && len(f.edges) > 0 {
		titles = strings.FieldsFunc(f.titles[len(f.titles)-1].text, isSeparator)
	}
	name := func(i int) string {
		if len(titles) == len(fields) {
			return fmt.Sprintf("column %d (%.40q)", i+1, titles[i])
		}
		return fmt.Sprint("column ", i+1)
	}
	isText := func(field string) bool {
		_, err := parseNumber(field)
		return errors.Is(err, errNotNumber)
	}
	text, number := slices.IndexFunc(fields, isText), slices.IndexFunc(fields, func(field string) bool { return !isText(field) })
	if text < 0 || number < 0 {
		return ""
	}
	return fmt.Sprintf("; of its %d columns, %s has a number and %s has text: keep only the column of edges", len(fields), name(number), name(text))
}

// inDecimal rewrites the integers that are in another base. The space after each keeps a comma from looking like a decimal one.
func inDecimal(text string) string {
	if !strings.ContainsAny(text, "xXoObB") { // This spares most lines the pattern.
		return text
	}
	return otherBase.ReplaceAllStringFunc(text, func(literal string) string {
		if n, ok := new(big.Int).SetString(literal, 0); ok {
			return n.String() + " "
		}
		return literal
	})
}

// withoutComment cuts a line at #, unless that begins a spreadsheet's error value.
func withoutComment(text string) string {
	content, comment, found := strings.Cut(text, "#")
	if found && sheetError.MatchString(comment) {
		return text
	}
	return content
}

// Each pattern has an example of what it matches.
var (
	missingValue   = regexp.MustCompile(`(?i)^(n/?a|null|none|nil|#.*)$`)        // N/A
	sheetError     = regexp.MustCompile(`^(N/A|[A-Z/0]+[!?])`)                   // what follows the # of #DIV/0!
	tightComma     = regexp.MustCompile(`\d,\d`)                                 // 1,5
	otherSeparator = regexp.MustCompile(`[\d.]([^\d.,eE]|,[^-+\d.iI−∞]).*\d`)    // 1;2 or 1, 2
	loneComma      = regexp.MustCompile(`^[^\d,]*[\d.]+,\d+([eE][-+]?\d+)?\D*$`) // a line with just 1,5
	leadingComma   = regexp.MustCompile(`^[-+"' ]*,\d`)                          // ,5
	digitGroup     = regexp.MustCompile(`^0\d\d(\.\d*)?$`)                       // the 000 of 1 000

	otherBase = regexp.MustCompile(`[\w.]*0[xXoObB][\w.]{1,99}`)                    // 0x4000, with all of the word that it is in
	listStart = regexp.MustCompile(`^([\w.]+\()?\[`)                                // [ or array([
	listEnd   = regexp.MustCompile(`\](,|(, *dtype=[\w.']+)?\))?$`)                 // ] or ], dtype=float32)
	footer    = regexp.MustCompile(`^(\(\d+ rows?( affected)?\)|dtype=[\w.']+\))$`) // (3 rows), or the rest of a long array
)

// mayJoin reports whether what looks like several fields might be one number. A comma between two digits
// separates numbers only if it is not the line's only one, and no other separator is in use.
func mayJoin(content string, fields []string, inList bool) bool {
	if len(fields) == 1 {
		return leadingComma.MatchString(content)
	}
	return slices.ContainsFunc(fields[1:], digitGroup.MatchString) ||
		tightComma.MatchString(content) && (otherSeparator.MatchString(content) || !inList && loneComma.MatchString(content))
}

func (f *edgeFile) addLine(l line, content string, fields []string, inList bool) error {
	if mayJoin(content, fields, inList) {
		return errors.New("this may be several columns, decimal commas or thousands separators: " +
			"write numbers like 1234.5, one a line or in one row with a comma and a space between them")
	}
	for _, field := range fields {
		x, err := parseNumber(field)
		if errors.Is(err, errNotNumber) && !inList {
			return fmt.Errorf("%.40q %w%s", field, err, f.columnsOf(fields))
		}
		if err != nil {
			return fmt.Errorf("%.40q %w", field, err)
		}
		w := parseWhole(field, x)
		if n := len(f.edges); n > 0 && w.below(f.wholes[n-1]) {
			return fmt.Errorf("%v is below the %v before it, and edges must ascend", w, f.wholes[n-1])
		}
		if n := len(f.edges); n > 0 && x < f.edges[n-1] {
			return fmt.Errorf("%v is below the %v before it, and edges must ascend", x, f.edges[n-1])
		}
		if err := f.lost.note(field, x, w); err != nil {
			return err
		}
		if len(f.edges) == maxSize {
			return fmt.Errorf("more than %d edges", maxSize)
		}
		f.edges, f.wholes = append(f.edges, x), append(f.wholes, w)
		f.noteUnfit(l, field, x, w)
	}
	return nil
}

var (
	errNotNumber = errors.New("is not a number")
	typography   = strings.NewReplacer("−", "-", "∞", "inf")
)

func parseNumber(field string) (float64, error) {
	x, err := strconv.ParseFloat(typography.Replace(field), 64)
	digits, _, _ := strings.Cut(strings.ToLower(field), "e")
	switch {
	case errors.Is(err, strconv.ErrSyntax):
		return 0, errNotNumber
	case err != nil || x == 0 && strings.ContainsAny(digits, "123456789"):
		return 0, errors.New("is beyond the range of float64")
	case math.IsNaN(x):
		return 0, errors.New("is NaN, which cannot be an edge")
	}
	return x, nil
}
