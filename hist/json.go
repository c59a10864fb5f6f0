package hist

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/job"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// The versions that MarshalJSON writes. docs/histograms.md defines both formats.
const histogramVersion, gridVersion = 1, 1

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
	d, err := newDocument(data, newest, build.Key)
	if err == nil && intoNil {
		err = fmt.Errorf("the %s is nil", name)
	}
	var axes []mem.Untyped
	if err == nil {
		axes, err = d.axes(name == "Grid", build.Key)
	}
	if err != nil {
		return t, cannot("read JSON", err)
	}
	rules := search.Rules{RightClosed: d["rightClosed"] == "true", ClosedEnds: d["closedEnds"] == "true", Clamp: d["clamp"] == "true"}
	if name == "Grid" {
		t, err = gridOver(build, axes, optionsFor(rules))
	} else {
		rules.AllowEmpty = axes[0].Len() < 2
		t, err = histogramOver(build, axes[0], optionsFor(rules))
	}
	if err != nil {
		return t, err
	}
	err = cmp.Or(parseArray(t.counts, d["counts"], parseCount), parseFloats(t.weights, d["weights"], number.TypeOf[float64]()))
	t.nearlyFull = slices.Max(t.counts) > math.MaxInt64
	return t, cannot("read JSON", err)
}

// A document has the JSON of each field that is not null, as a view of the input. Nothing is allocated for an array until
// the lengths of all arrays agree. So what is damaged or hostile takes no more memory than a true histogram of its size.
type document map[string]string

// fields are those of both formats, with the kind of JSON that each holds. An empty kind allows any.
var fields = [...]struct{ name, kind string }{
	{"version", ""}, {"type", ""}, {"edges", "array"}, {"axes", "array"},
	{"rightClosed", "bool"}, {"closedEnds", "bool"}, {"clamp", "bool"}, {"counts", "array"}, {"weights", "array"},
}

// newDocument checks what both formats share. It refuses a version above newest.
func newDocument(data []byte, newest uint64, key number.Type) (document, error) {
	if !json.Valid(data) {
		return nil, json.Unmarshal(data, new(struct{})) // This names the fault.
	}
	object := strings.TrimSpace(mem.View(data))
	if kind := kindOf(object); kind != "object" {
		return nil, fmt.Errorf("it is a JSON %s, and not an object", kind)
	}
	d, unfit := document{}, error(nil) // The first unfit member is reported last, since another version may have other fields.
	for member := range items(object) {
		// As in package encoding/json, a name may be in any letter case, and the last of a name counts.
		end := endOfString(member, 0) + 1
		name, value := unquote(member[:end]), strings.TrimLeft(member[end:], ": \t\r\n")
		switch i := slices.IndexFunc(fields[:], func(f struct{ name, kind string }) bool { return strings.EqualFold(f.name, name) }); {
		case i >= 0 && value == "null":
			delete(d, fields[i].name)
		case i >= 0 && (fields[i].kind == "" || fields[i].kind == kindOf(value)):
			d[fields[i].name] = value
		case unfit == nil && i >= 0:
			unfit = fmt.Errorf("the field %s cannot be a JSON %s", name, kindOf(value))
		case unfit == nil:
			unfit = fmt.Errorf("it has the unknown field %.40q", name)
		}
	}
	switch version, isWhole := parseWhole(d["version"]); {
	case d["version"] == "":
		return nil, errors.New("it has no version, so it is not a histogram")
	case !isWhole || version == 0:
		return nil, fmt.Errorf("there is no version %.40s", d["version"])
	case version > newest:
		return nil, fmt.Errorf("it has version %d, which is newer than the version %d that this release reads", version, newest)
	case d["type"] == "":
		return nil, errors.New("it has no type")
	case unquote(d["type"]) != typeName(key):
		return nil, fmt.Errorf("its type is %.20q, and this histogram's is %s", unquote(d["type"]), typeName(key))
	case unfit == nil && (d["rightClosed"] == "" || d["closedEnds"] == "" || d["clamp"] == ""):
		return nil, errors.New("it lacks one of the rules rightClosed, closedEnds and clamp")
	}
	return d, unfit
}

// axes returns the edges of each axis, if there is a count and a weight for each of their slots.
// So a small input cannot ask for a large grid.
func (d document) axes(isGrid bool, key number.Type) (axes []mem.Untyped, err error) {
	arrays, n := []string{d["edges"]}, countItems(d["edges"])
	slots, owner := n+2, fmt.Sprint(n, " edges")
	switch {
	case isGrid && d["edges"] != "":
		return nil, errors.New("it has edges and not axes, so it is a Histogram")
	case isGrid:
		if err := job.CheckAxes(countItems(d["axes"])); err != nil {
			return nil, err
		}
		arrays, owner = slices.Collect(items(d["axes"])), "axes"
		if i := slices.IndexFunc(arrays, func(axis string) bool { return kindOf(axis) != "array" }); i >= 0 {
			return nil, fmt.Errorf("axis %d cannot be a JSON %s", i, kindOf(arrays[i]))
		}
		if slots, err = gridSlots(len(arrays), func(i int) int { return countItems(arrays[i]) }); err != nil {
			return nil, err
		}
	case d["axes"] != "":
		return nil, errors.New("it has axes, so it is a Grid")
	case d["edges"] == "":
		return nil, errors.New("it lacks the field edges")
	}
	if counts, weights := countItems(d["counts"]), countItems(d["weights"]); counts != slots || weights != slots {
		return nil, fmt.Errorf("it has %d counts and %d weights, and its %s need %d of each", counts, weights, owner, slots)
	}
	for _, array := range arrays {
		edges := make([]float64, countItems(array))
		if err := parseFloats(edges, array, key); err != nil {
			return nil, err
		}
		axes = append(axes, job.Narrow(edges, key))
	}
	return axes, nil
}
