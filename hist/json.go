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

// The versions that MarshalJSON writes. docs/histograms.md defines both formats.
const histogramVersion, gridVersion = 1, 1

// stored is what the formats share. A Histogram has edges, and a Grid has axes. Pointers tell a missing field from a false one.
type stored[T fbs.Float] struct {
	Version     version                `json:"version"`
	Type        string                 `json:"type"`
	Edges       []storedFloat[T]       `json:"edges,omitzero"`
	Axes        [][]storedFloat[T]     `json:"axes,omitempty"`
	RightClosed *bool                  `json:"rightClosed"`
	ClosedEnds  *bool                  `json:"closedEnds"`
	Clamp       *bool                  `json:"clamp"`
	Counts      []storedCount          `json:"counts"`
	Weights     []storedFloat[float64] `json:"weights"`
}

func typeName[T fbs.Float]() string { return fmt.Sprint("float", 8*number.Size[T]()) }

// MarshalJSON returns h's edges, rules and counts, bit for bit, in a versioned format that every later release reads.
func (h Histogram[T]) MarshalJSON() ([]byte, error) {
	// The receiver is a value, since encoding/json would otherwise skip this method for a Histogram that is held by value.
	if !h.built() {
		return nil, errors.New("hist: cannot write " + notBuilt)
	}
	s := store(histogramVersion, h.index, &h.tally)
	s.Edges = storeFloats(edgesOf(h.index))
	return json.Marshal(s)
}

// MarshalJSON returns g's axes, rules and counts, bit for bit, in a versioned format that every later release reads.
func (g Grid[T]) MarshalJSON() ([]byte, error) {
	if !g.built() {
		return nil, errors.New("hist: cannot write " + gridNotBuilt)
	}
	s := store(gridVersion, g.axes[0].index, &g.tally)
	for _, a := range g.axes {
		s.Axes = append(s.Axes, storeFloats(edgesOf(a.index)))
	}
	return json.Marshal(s)
}

// store returns what is to be written, with the rules of ix but without edges or axes.
func store[T fbs.Float](v version, ix *fbs.Index[T], t *tally) stored[T] {
	rules, counts := job.Rules(ix), make([]storedCount, len(t.counts))
	for slot, count := range t.counts {
		counts[slot] = storedCount(count)
	}
	return stored[T]{
		Version: v, Type: typeName[T](), RightClosed: &rules.RightClosed, ClosedEnds: &rules.ClosedEnds, Clamp: &rules.Clamp,
		Counts: counts, Weights: storeFloats(t.weights),
	}
}

// UnmarshalJSON makes h the histogram that [Histogram.MarshalJSON] wrote, for the same float type.
// h may be a zero Histogram, and is unchanged on an error. The index is built anew, with default options but the rules.
func (h *Histogram[T]) UnmarshalJSON(data []byte) error {
	s, err := decode[T](data, histogramVersion)
	switch {
	case err != nil:
	case h == nil:
		err = errors.New("the Histogram is nil")
	case s.Axes != nil:
		err = errors.New("it has axes, so it is a Grid")
	case s.Edges == nil:
		err = errors.New("it lacks the field edges")
	default:
		err = s.checkSlots(len(s.Edges)+2, fmt.Sprint(len(s.Edges), " edges"))
	}
	if err != nil {
		return cannot("read JSON", err)
	}
	read, err := New(loadFloats(s.Edges), s.options()...)
	if err == nil {
		s.load(&read.tally)
		*h = *read
	}
	return err
}

// UnmarshalJSON is [Histogram.UnmarshalJSON] for what [Grid.MarshalJSON] wrote. It takes memory linear in the input.
func (g *Grid[T]) UnmarshalJSON(data []byte) error {
	s, err := decode[T](data, gridVersion)
	axes := make([][]T, len(s.Axes))
	for i, edges := range s.Axes {
		axes[i] = loadFloats(edges)
	}
	slots, unfit := gridSlots(axes)
	switch {
	case err != nil:
	case g == nil:
		err = errors.New("the Grid is nil")
	case s.Edges != nil:
		err = errors.New("it has edges and not axes, so it is a Histogram")
	case unfit != nil:
		err = unfit
	default: // This check comes before the slots are allocated, so a small input cannot ask for a large grid.
		err = s.checkSlots(slots, "axes")
	}
	if err != nil {
		return cannot("read JSON", err)
	}
	read, err := NewGrid(axes, s.options()...)
	if err == nil {
		s.load(&read.tally)
		*g = *read
	}
	return err
}

// decode reads what both formats share. It refuses a version above newest.
func decode[T fbs.Float](data []byte, newest version) (s stored[T], err error) {
	var head struct { // This is read first, since another version may mean other things by the same names.
		Version *version        `json:"version"`
		Type    json.RawMessage `json:"type"`
	}
	switch err := json.Unmarshal(data, &head); {
	case err != nil:
		return s, inUsersTerms(err)
	case head.Version == nil:
		return s, errors.New("it has no version, so it is not a histogram")
	case *head.Version > newest:
		return s, fmt.Errorf("it has version %d, which is newer than the version %d that this release reads", *head.Version, newest)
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
	if err := decoder.Decode(&s); err != nil {
		return s, inUsersTerms(err)
	}
	if s.RightClosed == nil || s.ClosedEnds == nil || s.Clamp == nil {
		return s, errors.New("it lacks one of the rules rightClosed, closedEnds and clamp")
	}
	return s, nil
}

// checkSlots returns an error unless there are that many counts and weights. owner names the edges or axes in the error.
func (s *stored[T]) checkSlots(slots int, owner string) error {
	if len(s.Counts) != slots || len(s.Weights) != slots {
		return fmt.Errorf("it has %d counts and %d weights, and its %s need %d of each", len(s.Counts), len(s.Weights), owner, slots)
	}
	return nil
}

func (s *stored[T]) options() []fbs.Option {
	fewEdges := s.Axes == nil && len(s.Edges) < 2
	return optionsFor(search.Rules{RightClosed: *s.RightClosed, ClosedEnds: *s.ClosedEnds, Clamp: *s.Clamp, AllowEmpty: fewEdges})
}

func (s *stored[T]) load(t *tally) {
	for slot := range t.counts {
		t.add(slot, uint64(s.Counts[slot]))
		t.weights[slot] = s.Weights[slot].value
	}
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
