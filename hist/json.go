package hist

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/index"
)

// formatVersion is what MarshalJSON writes. docs/histograms.md defines the format.
const formatVersion = 1

// stored is version 1. Pointers tell a missing field from a false one.
type stored[T fbs.Float] struct {
	Version     int                    `json:"version"`
	Type        string                 `json:"type"`
	Edges       []storedFloat[T]       `json:"edges"`
	RightClosed *bool                  `json:"rightClosed"`
	ClosedEnds  *bool                  `json:"closedEnds"`
	Clamp       *bool                  `json:"clamp"`
	Counts      []storedCount          `json:"counts"`
	Weights     []storedFloat[float64] `json:"weights"`
}

func typeName[T fbs.Float]() string { return fmt.Sprint("float", 8*floats.Size[T]()) }

// MarshalJSON returns h's edges, rules and counts, bit for bit, in a versioned format that every later release reads.
func (h *Histogram[T]) MarshalJSON() ([]byte, error) {
	if h == nil || h.index == nil {
		return nil, errors.New("hist: cannot write a Histogram that New did not build")
	}
	rules := (*index.Index[T])(h.index).Edges().Rules
	s := stored[T]{
		Version: formatVersion, Type: typeName[T](),
		RightClosed: &rules.RightClosed, ClosedEnds: &rules.ClosedEnds, Clamp: &rules.Clamp,
	}
	for i := range h.index.Len() {
		s.Edges = append(s.Edges, storedFloat[T]{h.index.Edge(i)})
	}
	for slot, count := range h.counts {
		s.Counts, s.Weights = append(s.Counts, storedCount(count)), append(s.Weights, storedFloat[float64]{h.weights[slot]})
	}
	return json.Marshal(s)
}

// UnmarshalJSON makes h the histogram that [Histogram.MarshalJSON] wrote, for the same float type.
// h may be a zero Histogram, and is unchanged on an error. The index is built anew, with default options but the rules.
func (h *Histogram[T]) UnmarshalJSON(data []byte) error {
	s, err := decode[T](data)
	if err != nil {
		return fmt.Errorf("hist: cannot read JSON: %w", err)
	}
	edges := make([]T, len(s.Edges))
	for i, x := range s.Edges {
		edges[i] = x.value
	}
	var opts []fbs.Option
	for set, option := range map[*bool]fbs.Option{
		s.RightClosed: fbs.WithRightClosed(), s.ClosedEnds: fbs.WithClosedEnds(), s.Clamp: fbs.WithClamp(),
	} {
		if *set {
			opts = append(opts, option)
		}
	}
	read, err := New(edges, opts...)
	if err != nil {
		return err
	}
	for slot := range read.counts {
		read.counts[slot], read.weights[slot] = uint64(s.Counts[slot]), s.Weights[slot].value
	}
	*h = *read
	return nil
}

func decode[T fbs.Float](data []byte) (s stored[T], err error) {
	var head struct { // first, since another version may mean other things by the same names
		Version *int            `json:"version"`
		Type    json.RawMessage `json:"type"`
	}
	switch err := json.Unmarshal(data, &head); {
	case err != nil:
		return s, err
	case head.Version == nil:
		return s, errors.New("it has no version, so it is not a histogram")
	case *head.Version > formatVersion:
		return s, fmt.Errorf("it has version %d, which is newer than the version %d that this release reads", *head.Version, formatVersion)
	case *head.Version < 1:
		return s, fmt.Errorf("there is no version %d", *head.Version)
	case string(head.Type) != strconv.Quote(typeName[T]()):
		return s, fmt.Errorf("its type is %.20q, and this histogram's is %s", strings.Trim(string(head.Type), `"`), typeName[T]())
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	switch err, slots := decoder.Decode(&s), len(s.Edges)+2; {
	case err != nil:
		return s, err
	case s.RightClosed == nil || s.ClosedEnds == nil || s.Clamp == nil:
		return s, errors.New("it lacks one of the rules rightClosed, closedEnds and clamp")
	case len(s.Counts) != slots || len(s.Weights) != slots:
		return s, fmt.Errorf("it has %d counts and %d weights, and its %d edges need %d of each",
			len(s.Counts), len(s.Weights), len(s.Edges), slots)
	}
	return s, nil
}

// A storedCount is a number, but a string from where programs that read JSON numbers as doubles would round it.
type storedCount uint64

func (c storedCount) MarshalJSON() ([]byte, error) {
	if c < 1<<53 {
		return strconv.AppendUint(nil, uint64(c), 10), nil
	}
	return fmt.Appendf(nil, `"%d"`, c), nil
}

func (c *storedCount) UnmarshalJSON(text []byte) error {
	count, err := strconv.ParseUint(strings.Trim(string(text), `"`), 10, 64)
	if err != nil {
		return fmt.Errorf("the count %.40s is not a whole number from 0 to 2^64-1", text)
	}
	*c = storedCount(count)
	return nil
}

// A storedFloat is a number, or a string for what JSON has no number for. A NaN's holds its bits.
type storedFloat[T fbs.Float] struct{ value T }

const nanPrefix = `"NaN:`

func (f storedFloat[T]) MarshalJSON() ([]byte, error) {
	switch x := float64(f.value); {
	case math.IsNaN(x):
		return fmt.Appendf(nil, `%s%x"`, nanPrefix, floats.Bits(f.value)), nil
	case math.IsInf(x, 0):
		return fmt.Appendf(nil, `"%v"`, x), nil
	default:
		return strconv.AppendFloat(nil, x, 'g', -1, 8*floats.Size[T]()), nil
	}
}

func (f *storedFloat[T]) UnmarshalJSON(data []byte) error {
	text, size := string(data), 8*floats.Size[T]()
	if hex, ok := strings.CutPrefix(text, nanPrefix); ok {
		bits, err := strconv.ParseUint(strings.TrimSuffix(hex, `"`), 16, size)
		if f.value = floats.FromBits[T](bits); err == nil && floats.IsNaN(f.value) {
			return nil
		}
	} else if text == `"+Inf"` || text == `"-Inf"` {
		text = strings.Trim(text, `"`)
	}
	x, err := strconv.ParseFloat(text, size)
	if err != nil {
		return fmt.Errorf("%.40s is not a %s", text, typeName[T]())
	}
	f.value = T(x)
	return nil
}
