package hist

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/job"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// The versions that MarshalJSON writes. docs/histograms.md defines both formats.
const histogramVersion, gridVersion = 1, 1

// stored is what is read of either format. A Histogram has edges, and a Grid has axes. Pointers tell a missing field from a false one.
type stored[T fbs.Float] struct {
	Edges                          []T
	Axes                           [][]T
	RightClosed, ClosedEnds, Clamp *bool
	Counts                         []uint64
	Weights                        []float64
}

func typeName[T fbs.Float]() string { return fmt.Sprint("float", 8*number.Size[T]()) }

// MarshalJSON returns h's edges, rules and counts, bit for bit, in a versioned format that every later release reads.
func (h Histogram[T]) MarshalJSON() ([]byte, error) {
	// The receiver is a value, since encoding/json would otherwise skip this method for a Histogram that is held by value.
	if !h.built() {
		return nil, errors.New("hist: cannot write " + notBuilt)
	}
	return encode(histogramVersion, h.index, &h.tally, func(w *writer) {
		w.text(`"edges":`)
		writeEdges(w, h.index)
	}), nil
}

// MarshalJSON returns g's axes, rules and counts, bit for bit, in a versioned format that every later release reads.
func (g Grid[T]) MarshalJSON() ([]byte, error) {
	if !g.built() {
		return nil, errors.New("hist: cannot write " + gridNotBuilt)
	}
	return encode(gridVersion, g.axes[0].index, &g.tally, func(w *writer) {
		w.text(`"axes":`)
		w.array(len(g.axes), func(i int) { writeEdges(w, g.axes[i].index) })
	}), nil
}

// encode writes either format, with the rules of ix. bins writes the field that has the edges or the axes.
func encode[T fbs.Float](v version, ix *fbs.Index[T], t *tally, bins func(*writer)) []byte {
	w, rules := new(writer), job.Rules(ix)
	w.text(fmt.Sprintf(`{"version":%d,"type":%q,`, v, typeName[T]()))
	bins(w)
	w.text(fmt.Sprintf(`,"rightClosed":%t,"closedEnds":%t,"clamp":%t,"counts":`, rules.RightClosed, rules.ClosedEnds, rules.Clamp))
	w.array(len(t.counts), func(slot int) { w.text(formatCount(t.counts[slot])) })
	w.text(`,"weights":`)
	w.array(len(t.weights), func(slot int) { w.text(formatFloat(t.weights[slot])) })
	w.text("}")
	return w.bytes()
}

func writeEdges[T fbs.Float](w *writer, ix *fbs.Index[T]) {
	w.array(ix.Len(), func(i int) { w.text(formatFloat(ix.Edge(i))) })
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
	read, err := New(s.Edges, s.options()...)
	if err == nil {
		s.load(&read.tally)
		*h = *read
	}
	return err
}

// UnmarshalJSON is [Histogram.UnmarshalJSON] for what [Grid.MarshalJSON] wrote. It takes memory linear in the input.
func (g *Grid[T]) UnmarshalJSON(data []byte) error {
	s, err := decode[T](data, gridVersion)
	slots, unfit := gridSlots(s.Axes)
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
	read, err := NewGrid(s.Axes, s.options()...)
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
	var mismatch *json.UnmarshalTypeError
	switch err := json.Unmarshal(data, &head); { // This also checks that all of data is valid JSON.
	case errors.As(err, &mismatch): // whose own text names Go types
		return s, fmt.Errorf("it is a JSON %s, and not an object", mismatch.Value)
	case err != nil:
		return s, err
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
	for member := range items(data) {
		if err := s.read(splitMember(member)); err != nil {
			return s, err
		}
	}
	if s.RightClosed == nil || s.ClosedEnds == nil || s.Clamp == nil {
		return s, errors.New("it lacks one of the rules rightClosed, closedEnds and clamp")
	}
	return s, nil
}

// read takes one field. As in package encoding/json, its name may be in any letter case, and the last of a name counts.
func (s *stored[T]) read(name string, value []byte) (err error) {
	is := func(known string) bool { return strings.EqualFold(name, known) }
	switch {
	case is("version"), is("type"): // These have been read.
	case is("edges"):
		s.Edges, err = parseArray(value, parseFloat[T])
	case is("axes"):
		s.Axes, err = parseArray(value, func(axis []byte) ([]T, error) { return parseArray(axis, parseFloat[T]) })
	case is("rightClosed"):
		err = json.Unmarshal(value, &s.RightClosed)
	case is("closedEnds"):
		err = json.Unmarshal(value, &s.ClosedEnds)
	case is("clamp"):
		err = json.Unmarshal(value, &s.Clamp)
	case is("counts"):
		s.Counts, err = parseArray(value, parseCount)
	case is("weights"):
		s.Weights, err = parseArray(value, parseFloat[float64])
	default:
		return fmt.Errorf("it has the unknown field %.40q", name)
	}
	if mismatch := new(json.UnmarshalTypeError); errors.As(err, &mismatch) {
		return fmt.Errorf("the field %s cannot be a JSON %s", name, mismatch.Value)
	}
	return err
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
		t.add(slot, s.Counts[slot])
		t.weights[slot] = s.Weights[slot]
	}
}
