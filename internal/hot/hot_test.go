package hot

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// The program imports neither math nor any internal package, which is when inlining is hardest.
func TestSearchAndAddAreInlined(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the compiler")
	}
	for arch, conditionalMove := range map[string]string{"amd64": "CMOV", "arm64": "CSEL"} {
		build := exec.Command("go", "build", "-tags", "purego", "-gcflags=-S", "./testdata/caller")
		build.Env = append(os.Environ(), "GOARCH="+arch, "GOAMD64=v3") // both can fuse
		listing, err := build.CombinedOutput()
		require.NoError(t, err, "%s", listing)
		for _, name := range []string{"Search", "SearchInt", "Add"} {
			code := string(regexp.MustCompile(`(?m)^\S*caller\.` + name + ` STEXT.*\n(\t.*\n)*`).Find(listing))
			assert.Contains(t, code, conditionalMove, "%s on %s", name, arch)
			code = strings.ReplaceAll(code, "\tCALL\tgithub.com/fbs/fbs/hist.(*Histogram[go.shape.float32]).AddN", "") // Add calls it for NaN.
			assert.Empty(t, regexp.MustCompile(`CALL\t(math|github).*|\.func\d.*|FN?M(ADD|SUB).*`).FindAllString(code, -1), "%s on %s", name, arch)
		}
	}
}
