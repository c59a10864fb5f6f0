package hist

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/job"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// formatVersion is what MarshalJSON writes. docs/histograms.md defines the format.
const formatVersion = 1

// stored is version 1. Pointers tell a missing field from a false one.
type stored[T fbs.Float] struct {
	Version     version                `json:"version"`
	Type        string                 `json:"type"`
	Edges       []storedFloat[T]       `json:"edges"`
	RightClosed *bool                  `json:"rightClosed"`
	ClosedEnds  *bool                  `json:"closedEnds"`
	Clamp       *bool                  `json:"clamp"`
	Counts      []storedCount          `json:"counts"`
	Weights     []storedFloat[float64] `json:"weights"`
}

func typeName[T fbs.Float]() string { return fmt.Sprint("float", 8*number.Size[T]()) }

// MarshalJSON returns h's edges, rules and counts, bit for bit, in a versioned format that every later release reads.
func (h Histogram[T]) MarshalJSON() ([]byte, error) { // by value, or encoding/json would pass over one that is held so
	if !h.built() {
		return nil, errors.New("hist: cannot write " + notBuilt)
	}
	rules := job.Rules(h.index)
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
	if h == nil {
		return errors.New("hist: cannot read JSON into a nil Histogram")
	}
	s, err := decode[T](data)
	if err != nil {
		return fmt.Errorf("hist: cannot read JSON: %w", inUsersTerms(err))
	}
	edges := make([]T, len(s.Edges))
	for i, x := range s.Edges {
		edges[i] = x.value
	}
	read, err := New(edges, optionsFor(search.Rules{RightClosed: *s.RightClosed, ClosedEnds: *s.ClosedEnds, Clamp: *s.Clamp})...)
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
		Version *version        `json:"version"`
		Type    json.RawMessage `json:"type"`
	}
	switch err := json.Unmarshal(data, &head); {
	case err != nil:
		return s, err
	case head.Version == nil:
		return s, errors.New("it has no version, so it is not a histogram")
	case *head.Version > formatVersion:
		return s, fmt.Errorf("it has version %d, which is newer than the version %d that this release reads", *head.Version, formatVersion)
	case *head.Version == 0:
		return s, errors.New("there is no version 0")
	case head.Type == nil:
		return s, errors.New("it has no type")
	}
	if name, _ := unquote(head.Type); name != typeName[T]() {
		return s, fmt.Errorf("its type is %.20q, and this histogram's is %s", name, typeName[T]())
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

// inUsersTerms rewords the one error of encoding/json that names Go types.
func inUsersTerms(err error) error {
	var mismatch *json.UnmarshalTypeError
	switch {
	case !errors.As(err, &mismatch):
		return err
	case mismatch.Field == "":
		return fmt.Errorf("it is a JSON %s, and not an object", mismatch.Value)
	}
	return fmt.Errorf("the field %s cannot be a JSON %s", mismatch.Field, mismatch.Value)
}
