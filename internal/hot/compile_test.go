package hot

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const module = "github.com/fbs/fbs"

// A use is a type of this module, with a call that makes one.
type use struct{ name, pkg, key, typ, call string }

var uses = []use{
	{"index", "", "float32", "fbs.Index[Key]", "fbs.New(keys)"},
	{"integers", "", "int64", "fbs.IntIndex[Key]", "fbs.NewInt(keys)"},
	{"strings", "", "[]byte", "fbs.StringIndex[Key]", "fbs.NewString(keys)"},
	{"funcs", "", "[2]int", "fbs.FuncIndex[Key]", "fbs.NewFunc(keys, func(k Key) int { return k[0] }, func(a, b Key) int { return a[1] - b[1] })"},
	{"sorted", "", "uint16", "int32", "&fbs.SearchSortedInt(nil, keys, keys)[0], nil"},
	{"histogram", "/hist", "float64", "hist.Histogram[Key]", "hist.New(keys)"},
	{"atomic", "/hist", "float64", "hist.Atomic[Key]", "hist.NewAtomic(keys)"},
	{"grid", "/hist", "float64", "hist.Grid[Key]", "hist.NewGrid([][]Key{keys})"},
	{"curve", "/interp", "float64", "interp.Curve[Key]", "interp.NewHermite(keys, keys, keys)"},
	{"table", "/interp", "float32", "interp.Grid[Key]", "interp.NewGrid([][]Key{keys}, keys)"},
	{"codebook", "/quantize", "float32", "quantize.Codebook[Key]", "quantize.New(keys)"},
}

// The packages of a use. The bystander does not import fbs, and sees the type only through a private field.
const (
	caller = `package caller
import "` + module + `%[1]s"
type Key %[2]s
type Table struct{ ix *%[3]s }
//go:noinline
func New(keys []Key) (t Table, err error) {
	t.ix, err = %[4]s
	return t, err
}`
	bystander = `package bystander
import "%s/caller"
func IsZero(t caller.Table) bool { return t == caller.Table{} }`
	program = `package main
import "%s/caller"
func main() { caller.New(nil) }`
)

func (u use) path() string { return module + "/internal/hot/testdata/" + u.name }

// goWithUses runs a go command that finds the packages of each use under testdata, and returns its output.
func goWithUses(t *testing.T, command string, args ...string) string {
	if testing.Short() {
		t.Skip("runs the compiler")
	}
	dir, files := t.TempDir(), map[string]string{}
	for _, u := range uses {
		for role, source := range map[string]string{
			"caller":    fmt.Sprintf(caller, u.pkg, u.key, u.typ, u.call),
			"bystander": fmt.Sprintf(bystander, u.path()),
			"program":   fmt.Sprintf(program, u.path()),
		} {
			file := filepath.Join(dir, u.name+role+".go")
			files[filepath.Join("testdata", u.name, role, role+".go")] = file
			require.NoError(t, os.WriteFile(file, []byte(source), 0o644))
		}
	}
	overlay, err := json.Marshal(map[string]map[string]string{"Replace": files})
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(filepath.Join(dir, "overlay.json"), overlay, 0o644))
	return goCommand(t, append([]string{command, "-tags=purego", "-overlay", filepath.Join(dir, "overlay.json")}, args...)...)
}

func goCommand(t *testing.T, args ...string) string {
	var complaints strings.Builder
	command := exec.Command("go", args...)
	command.Env = append(os.Environ(), "GOOS=linux", "GOARCH=amd64") // so that every machine measures the same code
	command.Stderr = &complaints
	output, err := command.Output()
	require.NoError(t, err, complaints.String())
	return string(output)
}

// The bytes of an object file are exact, and go with the time that it takes to compile. The flag -v shows them.
func TestOtherPackagesCompileLittle(t *testing.T) {
	// A named type with a long path makes these a tenth larger than a plain one does. The rest of the margin is for other versions of Go.
	for role, mostKB := range map[string]int64{"bystander": 350, "caller": 600} {
		args := []string{"-export", "-f", "{{.Export}}"}
		for _, u := range uses {
			args = append(args, u.path()+"/"+role)
		}
		objects := strings.Split(strings.TrimSpace(goWithUses(t, "list", args...)), "\n")
		require.Len(t, objects, len(uses))
		for i, u := range uses {
			object, err := os.Stat(objects[i])
			require.NoError(t, err)
			t.Logf("%s, %s: %d KB", u.name, role, object.Size()/1000)
			assert.LessOrEqual(t, object.Size()/1000, mostKB, "%s, %s", u.name, role)
		}
	}
}

// An index of integers also needs the core for float64, for the algorithms that only floats have.
func TestABinaryHoldsOnlyTheCoresThatItUses(t *testing.T) {
	want := map[string][]string{"index": {"float32"}, "integers": {"float64", "int64"}, "sorted": nil, "histogram": {"float64"}}
	for _, u := range uses {
		if _, ok := want[u.name]; !ok {
			continue
		}
		binary := filepath.Join(t.TempDir(), "program")
		goWithUses(t, "build", "-o", binary, u.path()+"/program")
		var cores []string
		for _, match := range regexp.MustCompile(`fbs\.\(\*coreFor\[(\w+)\]\)\.load\b`).FindAllStringSubmatch(goCommand(t, "tool", "nm", binary), -1) {
			cores = append(cores, match[1])
		}
		slices.Sort(cores)
		assert.Equal(t, want[u.name], slices.Compact(cores), u.name)
	}
}
