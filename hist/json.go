package hist

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/job"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// The versions that MarshalJSON writes. docs/histograms.md defines both formats.
const histogramVersion, gridVersion = 1, 1

// stored is what is read of either format. A Histogram has edges, and a Grid has axes. Pointers tell a missing field from a false one.
type stored struct {
	Edges                          []float64
	Axes                           []mem.Untyped
	RightClosed, ClosedEnds, Clamp *bool
	Counts                         []uint64
	Weights                        []float64
}

func typeName(key number.Type) string { return fmt.Sprint("float", 8*key.Size) }

// MarshalJSON returns h's edges, rules and counts, bit for bit, in a versioned format that every later release reads.
func (h Histogram[T]) MarshalJSON() ([]byte, error) {
	// The receiver is a value, since encoding/json would otherwise skip this method for a Histogram that is held by value.
	return encode(&h.table, histogramVersion, false)
}

// MarshalJSON returns g's axes, rules and counts, bit for bit, in a versioned format that every later release reads.
func (g Grid[T]) MarshalJSON() ([]byte, error) { return encode(&g.table, gridVersion, true) }

// encode writes either format.
func encode(t *table, version int, isGrid bool) ([]byte, error) {
	switch {
	case t.axes == nil && isGrid:
		return nil, errors.New("hist: cannot write " + gridNotBuilt)
	case t.axes == nil:
		return nil, errors.New("hist: cannot write " + notBuilt)
	}
	ix := t.axes[0].index
	w, rules := new(writer), ix.Rules
	w.text(fmt.Sprintf(`{"version":%d,"type":%q,`, version, typeName(ix.Key)))
	if isGrid {
		w.text(`"axes":`)
		w.array(len(t.axes), func(i int) { writeEdges(w, t.axes[i].index) })
	} else {
		w.text(`"edges":`)
		writeEdges(w, ix)
	}
	w.text(fmt.Sprintf(`,"rightClosed":%t,"closedEnds":%t,"clamp":%t,"counts":`, rules.RightClosed, rules.ClosedEnds, rules.Clamp))
	w.array(len(t.counts), func(slot int) { w.text(formatCount(t.counts[slot])) })
	w.text(`,"weights":`)
	w.array(len(t.weights), func(slot int) { w.text(formatFloat(t.weights[slot], 64)) })
	w.text("}")
	return w.written.Join(make([]byte, w.written.Len())), nil
}

func writeEdges(w *writer, ix *index.Core) {
	w.array(ix.Len, func(i int) { w.text(formatFloat(ix.WideEdge(i), 8*int(ix.Key.Size))) })
}

// UnmarshalJSON makes h the histogram that [Histogram.MarshalJSON] wrote, for the same float type.
// h may be a zero Histogram, and is unchanged on an error. The index is built anew, with default options but the rules.
func (h *Histogram[T]) UnmarshalJSON(data []byte) error {
	t, err := decodeTable(data, job.BuilderOf[T](), histogramVersion, "Histogram", h == nil)
	if err == nil {
		*h = *histogramOf[T](t)
	}
	return err
}

// UnmarshalJSON is [Histogram.UnmarshalJSON] for what [Grid.MarshalJSON] wrote. It takes memory linear in the input.
func (g *Grid[T]) UnmarshalJSON(data []byte) error {
	t, err := decodeTable(data, job.BuilderOf[T](), gridVersion, "Grid", g == nil)
	if err == nil {
		g.table = t
	}
	return err
}

// decodeTable reads the JSON of the type with that name.
func decodeTable(data []byte, build job.Builder, newest uint64, name string, intoNil bool) (t table, err error) {
	s, err := decode(data, newest, build.Key)
	slots, unfit := gridSlots(s.Axes)
	switch isGrid := name == "Grid"; {
	case err != nil:
	case intoNil:
		err = fmt.Errorf("the %s is nil", name)
	case isGrid && s.Edges != nil:
		err = errors.New("it has edges and not axes, so it is a Histogram")
	case isGrid: // This check comes before the slots are allocated, so a small input cannot ask for a large grid.
		err = cmp.Or(unfit, s.checkSlots(slots, "axes"))
	case s.Axes != nil:
		err = errors.New("it has axes, so it is a Grid")
	case s.Edges == nil:
		err = errors.New("it lacks the field edges")
	default:
		err = s.checkSlots(len(s.Edges)+2, fmt.Sprint(len(s.Edges), " edges"))
	}
	if err != nil {
		return t, cannot("read JSON", err)
	}
	rules := search.Rules{RightClosed: *s.RightClosed, ClosedEnds: *s.ClosedEnds, Clamp: *s.Clamp, AllowEmpty: s.Axes == nil && len(s.Edges) < 2}
	if s.Axes != nil {
		t, err = gridOver(build, s.Axes, optionsFor(rules))
	} else {
		t, err = histogramOver(build, job.Narrow(s.Edges, build.Key), optionsFor(rules))
	}
	for slot := range t.counts {
		t.add(slot, s.Counts[slot])
		t.weights[slot] = s.Weights[slot]
	}
	return t, err
}

// decode reads what both formats share. It refuses a version above newest.
func decode(data []byte, newest uint64, key number.Type) (s stored, err error) {
	var head struct{ Version, Type json.RawMessage } // This is read first, since another version may mean other things by the same names.
	var mismatch *json.UnmarshalTypeError
	err = json.Unmarshal(data, &head) // This also checks that all of data is valid JSON.
	switch version, isWhole := parseWhole(string(head.Version)); {
	case errors.As(err, &mismatch): // whose own text names Go types
		return s, fmt.Errorf("it is a JSON %s, and not an object", mismatch.Value)
	case err != nil:
		return s, err
	case head.Version == nil || string(head.Version) == "null":
		return s, errors.New("it has no version, so it is not a histogram")
	case !isWhole || version == 0:
		return s, fmt.Errorf("there is no version %.40s", head.Version)
	case version > newest:
		return s, fmt.Errorf("it has version %d, which is newer than the version %d that this release reads", version, newest)
	case head.Type == nil:
		return s, errors.New("it has no type")
	}
	if name, _ := unquote(head.Type); name != typeName(key) {
		return s, fmt.Errorf("its type is %.20q, and this histogram's is %s", name, typeName(key))
	}
	for member := range items(data) {
		if err := s.read(member, key); err != nil {
			return s, err
		}
	}
	if s.RightClosed == nil || s.ClosedEnds == nil || s.Clamp == nil {
		return s, errors.New("it lacks one of the rules rightClosed, closedEnds and clamp")
	}
	return s, nil
}

// read takes one member of the object. As in package encoding/json, its name may be in any letter case, and the last of a name counts.
func (s *stored) read(member []byte, key number.Type) (err error) {
	end := endOfString(member, 0) + 1
	name, _ := unquote(member[:end])
	value := bytes.TrimLeft(member[end:], ": \t\r\n")
	is := func(known string) bool { return strings.EqualFold(name, known) }
	switch {
	case is("version"), is("type"): // These have been read.
	case is("edges"):
		s.Edges, err = parseFloats(value, key)
	case is("axes"):
		s.Axes, err = parseArray(value, func(axis []byte) (mem.Untyped, error) {
			edges, err := parseFloats(axis, key)
			return job.Narrow(edges, key), err
		})
	case is("rightClosed"):
		err = json.Unmarshal(value, &s.RightClosed)
	case is("closedEnds"):
		err = json.Unmarshal(value, &s.ClosedEnds)
	case is("clamp"):
		err = json.Unmarshal(value, &s.Clamp)
	case is("counts"):
		s.Counts, err = parseArray(value, parseCount)
	case is("weights"):
		s.Weights, err = parseFloats(value, number.TypeOf[float64]())
	default:
		return fmt.Errorf("it has the unknown field %.40q", name)
	}
	if mismatch := new(json.UnmarshalTypeError); errors.As(err, &mismatch) {
		return fmt.Errorf("the field %s cannot be a JSON %s", name, mismatch.Value)
	}
	return err
}

// checkSlots returns an error unless there are that many counts and weights. owner names the edges or axes in the error.
func (s *stored) checkSlots(slots int, owner string) error {
	if len(s.Counts) != slots || len(s.Weights) != slots {
		return fmt.Errorf("it has %d counts and %d weights, and its %s need %d of each", len(s.Counts), len(s.Weights), owner, slots)
	}
	return nil
}
