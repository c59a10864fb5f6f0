package main

import (
	"cmp"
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
	maxFileBytes = 512 << 20 // This allows 32 bytes a number in the longest list.
	maxTitles    = 20        // A file with more lines of words is probably not a list of numbers.
)

// An edgeFile is a list of numbers as people save or paste them: one a line, in one row, or between a pair of brackets.
// The words before and after them are skipped. A line that looks like several columns or like decimal commas is an error: see mayJoin.
type edgeFile struct {
	edges   []float64
	wholes  []whole          // the exact value of each edge, if it is a whole number
	unfit   map[string]error // for each integer type, why it cannot hold the edges
	skipped []string         // a sentence for each title and footer
	title   line             // the last of the titles
	lost    losses           // what float64 cannot tell of the numbers that fit no integer type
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
	if err != nil || len(data) > maxFileBytes {
		return edgeFile{}, cmp.Or(err, fmt.Errorf("%s: larger than %d MiB", name, maxFileBytes>>20))
	}
	f, err := parseEdges(data)
	if err != nil {
		return f, fmt.Errorf("%s: %w", name, err)
	}
	return f, nil
}

// summary says what was read, so that a skipped line is never a surprise.
func (f edgeFile) summary(keyType string) []string {
	return append(f.skipped, fmt.Sprintf("Read %d edges from %v to %v, and searched them as %s.",
		len(f.edges), f.format(0), f.format(len(f.edges)-1), keyType))
}

// skip notes a title or a footer, unless it is mere punctuation or there have been many.
func (f *edgeFile) skip(kind string, l line) {
	if len(f.skipped) < 2*maxTitles && strings.ContainsFunc(l.text, unicode.IsLetter) {
		f.skipped = append(f.skipped, fmt.Sprintf("Skipped as a %s, %v", kind, l))
	}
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
	l, dataLines := line{}, 0
	var closer, previous string // the bracket that ends the list, if it has one, and the last line of numbers
	var dashes, ended bool      // whether its items are marked as in YAML, and whether it is over
	for text := range strings.Lines(text) {
		l = line{l.number + 1, strings.TrimSpace(text)}
		content, dashed := strings.CutPrefix(plain(l.text), "- ")
		switch {
		case dataLines == 0 && listStart.MatchString(content):
			label := listStart.FindStringSubmatch(content)[1]
			f.skip("title", line{l.number, label})
			content, closer, dashed, ended = content[len(label)+1:], closers[content[len(label)]], false, false
		case dataLines == 0:
			dashes = dashed
		case rowCount.MatchString(content), dashes && !dashed && content != "":
			ended = closer == "" || ended
		}
		rest := ""
		if ended {
			content, rest = "", content
		} else if closer != "" {
			content, rest, ended = strings.Cut(content, closer)
		}
		f.skip("footer", line{l.number, rest})
		fields := strings.FieldsFunc(content, isSeparator)
		switch {
		case rest != "" && !listEnd.MatchString(rest) && !rowCount.MatchString(rest):
			return f, fmt.Errorf("%v goes on after the end of the list: keep one list, and no expression", l)
		case len(fields) == 0:
			continue
		case dataLines == 0 && len(f.skipped) < maxTitles && !dashed && isTitle(content) && (closer == "" || strings.Contains(content, ":")):
			f.title = l // Within brackets, that is another member of an object.
			f.skip("title", l)
			continue
		case closer == "" && dataLines > 0 && len(f.edges)+len(fields) > dataLines+1:
			return f, fmt.Errorf("%v makes a table of several rows and columns: "+
				"keep one column or one row, with points for decimals and no units or thousands separators", l)
		case dashed && (!dashes || len(fields) > 1):
			return f, fmt.Errorf("%v: a dash and a space must start every item or none, and a minus sign must touch its number", l)
		case mayJoin(previous, content, fields, closer != ""):
			return f, fmt.Errorf("%v: this may be several columns, decimal commas, thousands separators or octal: "+
				"write numbers like 1234.5, one a line or in one row with a comma and a space between them", l)
		}
		if err := f.addLine(l, fields); err != nil {
			return f, fmt.Errorf("%v: %w", l, err)
		}
		previous, dataLines = content, dataLines+1
	}
	switch {
	case closer != "" && !ended:
		return f, fmt.Errorf("the list lacks its closing bracket %q", closer)
	case len(f.edges) == 0 && f.title.text != "":
		return f, fmt.Errorf("no list of numbers, only text such as %v%s", f.title, f.columnsOf(f.title.text))
	case len(f.edges) == 0:
		return f, errors.New("no numbers")
	}
	return f, nil
}

func isSeparator(r rune) bool {
	return unicode.IsSpace(r) || strings.ContainsRune(`,;"'“”‘’`, r)
}

// isTitle reports whether a line is words, such as "Bounds for 2024". It is not if it starts with a number, if it is a
// label and a value, such as "low -0.5", or if most of its fields are numbers. Nor is it if it starts with a mark for
// a missing value, or with a damaged number, such as "$5", or if it is the start of an expression.
func isTitle(content string) bool {
	fields, numbers := strings.FieldsFunc(content, isSeparator), 0
	for i, field := range fields {
		if isNumber(field) {
			if numbers++; i == 0 || len(fields) == 2 && strings.ContainsAny(field, "-.") {
				return false
			}
		}
	}
	first, _ := utf8.DecodeRuneInString(fields[0])
	return 2*numbers <= len(fields) && !missingValue.MatchString(fields[0]) && !expression.MatchString(content) &&
		(unicode.IsLetter(first) || !strings.ContainsFunc(fields[0], unicode.IsDigit))
}

// columnsOf returns the end of an error about a row that mixes numbers and text, or else "". It names the first column
// of each kind, by its title too if the file has one for each column.
func (f *edgeFile) columnsOf(row string) string {
	fields, titles := strings.FieldsFunc(plain(row), isSeparator), strings.FieldsFunc(f.title.text, isSeparator)
	name := func(i int) string {
		if len(titles) == len(fields) && len(f.edges) > 0 {
			return fmt.Sprintf("column %d (%.40q)", i+1, titles[i])
		}
		return fmt.Sprint("column ", i+1)
	}
	text, number := slices.IndexFunc(fields, func(field string) bool { return !isNumber(field) }), slices.IndexFunc(fields, isNumber)
	if text < 0 || number < 0 || strings.ContainsAny(row, "()[]{}") || strings.HasPrefix(row, "- ") { // A list has no columns.
		return ""
	}
	return fmt.Sprintf("; of its %d columns, %s has a number and %s has text: keep only the column of edges", len(fields), name(number), name(text))
}

// plain returns a line without its comment, and with its numbers as Go's parser of floats reads them.
// The space after each number that it rewrites keeps a comma from looking like a decimal one.
func plain(text string) string {
	if content, comment, _ := strings.Cut(text, "#"); !sheetError.MatchString(comment) {
		text = spellings.Replace(content)
	}
	if strings.ContainsAny(text, "/(xXoObB") { // This spares most lines the patterns.
		text = otherBase.ReplaceAllStringFunc(conversion.ReplaceAllString(goComment.ReplaceAllString(text, "$1"), "$2 "), func(literal string) string {
			if n, ok := new(big.Int).SetString(literal, 0); ok {
				return n.String() + " "
			}
			return literal
		})
	}
	return strings.TrimSpace(text)
}

// Each pattern has an example of what it matches.
var (
	missingValue   = regexp.MustCompile(`(?i)^(n/?a|null|none|nil|#.*)$`)                      // N/A
	sheetError     = regexp.MustCompile(`^(N/A|[A-Z/0]+[!?])`)                                 // what follows the # of #DIV/0!
	tightComma     = regexp.MustCompile(`\d,\d`)                                               // 1,5
	otherSeparator = regexp.MustCompile(`[\d.]([^\d.,eE]|,[^-+\d.iI]).*\d`)                    // 1;2 or 1, 2
	loneComma      = regexp.MustCompile(`^[^\d,]*[\d.]+,\d+([eE][-+]?\d+)?\D*$`)               // a line with just 1,5
	leadingComma   = regexp.MustCompile(`^[-+"' ]*,\d`)                                        // ,5
	digitGroup     = regexp.MustCompile(`^0\d\d+(\.\d*)?$`)                                    // the 000 of 1 000, or the octal 0644
	bareBreak      = regexp.MustCompile(`[^,]\n[^,]`)                                          // the end of a line, with no comma on either side
	otherBase      = regexp.MustCompile(`[\w.]*0[xXoObB][\w.]{1,99}`)                          // 0x4000, with all of the word that it is in
	conversion     = regexp.MustCompile(`\b(?:np\.|numpy\.)?(float\d*|u?int\d+)\(([^(),]*)\)`) // np.float64(0.5)
	goComment      = regexp.MustCompile(`(^|[,{}])\s*//.*`)                                    // 1, // one
	rowCount       = regexp.MustCompile(`^\(\d+ rows?( affected)?\)$`)                         // (3 rows)
	expression     = regexp.MustCompile(`\[[\[\s]*[-+.]?\d|(=|\w:).*\d.*[,\\]$`)               // np.exp([1, or x = 1,

	// A list starts at a bracket that holds a number or stays open. Its label may be a name with = or :, and then a Go type or
	// the likes of np.array(. No other call starts one, since range(1, 9) does not list its arguments.
	// Only punctuation and more names with their values may follow the list, as in ], dtype=float32).
	listStart = regexp.MustCompile(`(?i)^([^()]*\[[\d.]*\][\w.]+|(?:[^()\[]*[=:] *)??(?:[\w.]*(?:array|tensor|series|index|list)\( *)?)[\[{(][^\[\]{}():]*(\d|\binf(inity)?\b|$)`)
	listEnd   = regexp.MustCompile(`^[\s,;)\]}]*("?\w+"?\s*[=:][^\[]*)?$`)
	closers   = map[byte]string{'[': "]", '{': "}", '(': ")"}
)

// mayJoin reports whether what looks like several fields might be one number. A comma between two digits separates numbers
// only if no other separator is in use, on its line or toward the one before. Outside brackets, it must not be the line's only one.
func mayJoin(previous, content string, fields []string, inBrackets bool) bool {
	both := previous + "\n" + content
	return len(fields) == 1 && (inBrackets && digitGroup.MatchString(fields[0]) || !inBrackets && leadingComma.MatchString(content)) ||
		slices.ContainsFunc(fields[1:], digitGroup.MatchString) ||
		tightComma.MatchString(both) && (bareBreak.MatchString(both) || otherSeparator.MatchString(content) || !inBrackets && loneComma.MatchString(content))
}

func (f *edgeFile) addLine(l line, fields []string) error {
	for _, field := range fields {
		x, err := parseNumber(field)
		if err != nil {
			return fmt.Errorf("%.40q %w%s", field, err, f.columnsOf(l.text))
		}
		w := parseWhole(field, x)
		if n := len(f.edges); n > 0 && (w.below(f.wholes[n-1]) || x < f.edges[n-1]) {
			return fmt.Errorf("%.40s is below the %s before it, and edges must ascend", field, f.format(n-1))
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
	spellings    = strings.NewReplacer("−", "-", "∞", "inf", "np.inf", "inf", "math.inf", "inf", "math.Inf(1)", "inf", "math.Inf(-1)", "-inf",
		".inf", "inf", ".Inf", "inf", ".INF", "inf")
)

func isNumber(field string) bool {
	_, err := parseNumber(field)
	return !errors.Is(err, errNotNumber)
}

func parseNumber(field string) (float64, error) {
	x, err := strconv.ParseFloat(field, 64)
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
