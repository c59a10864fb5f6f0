package hot

import (
	"math"
	"os/exec"
	"regexp"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestOffset(t *testing.T) {
	for x, want := range map[int64]uint64{math.MinInt64: 0, -5: 0, 0: 5, 7: 12, math.MaxInt64: 12} {
		assert.Equal(t, want, Offset(x, -5, 7))
	}
}

// The program imports neither math nor any internal package, which is when inlining is hardest.
func TestSearchAndAddAreInlined(t *testing.T) {
	if testing.Short() || runtime.GOARCH != "amd64" {
		t.Skip("runs the compiler, and reads amd64 code")
	}
	listing, err := exec.Command("go", "build", "-tags", "purego", "-gcflags=-S", "./testdata/caller").CombinedOutput()
	require.NoError(t, err, "%s", listing)
	for _, name := range []string{"Search", "Add"} {
		code := regexp.MustCompile(`(?m)^\S*caller\.` + name + ` STEXT.*\n(\t.*\n)*`).Find(listing)
		assert.Contains(t, string(code), "CMOV", name)
		assert.NotRegexp(t, `CALL\t(math|github)`, string(code), name)
	}
}
