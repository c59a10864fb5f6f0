package hist

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/lockstep"
)

var inLockstep = flag.Bool("lockstep", false, "the shards were compiled with package lockstep in place of sync/atomic")

// Two Adds and a reader run in every order that three preemptions allow. It takes three for one Add to hold the first shard
// and another to claim a new one, both within one read.
func TestEveryInterleaving(t *testing.T) {
	if !*inLockstep {
		rerunInLockstep(t)
		return
	}
	for name, prepare := range map[string]func(*shards){
		"the second Add may spread the shards": func(*shards) {},
		"the same on the other side":           func(s *shards) { drain(s, nil) },
		"the second Add may overflow":          func(s *shards) { s.growing.Store(true) },
	} {
		for reader := range 3 { // The first thread to run is not preempted into place.
			schedules := lockstep.Explore(3, func(together func(...func())) {
				s := newShards(1)
				prepare(s)
				if fault := addAndDrain(s, reader, together); fault != "" {
					t.Fatalf("%s: %s", name, fault)
				}
			})
			require.Greater(t, schedules, 1000, "the atomic operations must end steps")
		}
	}
}

func drain(s *shards, yield func()) (count uint64, sum float64) {
	total := newTally(1)
	sum = s.read(&total, true, yield)
	return total.counts[0], sum
}

// addAndDrain runs two Adds, and a Drain as the thread with that number. It returns what went wrong, if anything.
// The Adds count 1 and 2, so each has a bit of its own in a total.
func addAndDrain(s *shards, reader int, together func(...func())) (fault string) {
	var ended, endedBefore, count uint64
	var sum float64
	adder := func(n uint64) func() {
		return func() {
			s.add(0, n, float64(n))
			ended |= n
		}
	}
	threads := []func(){adder(1), adder(2), func() {
		endedBefore = ended
		count, sum = drain(s, lockstep.Yield)
	}}
	threads[reader], threads[2] = threads[2], threads[reader]
	together(threads...)

	cold := newTally(1)
	coldSum := s.readSide(1-s.hot.Load(), &cold, false)
	rest, restSum := drain(s, func() { panic("a shard is still claimed") })
	switch {
	case float64(count) != sum || float64(rest) != restSum:
		return fmt.Sprintf("the counts are %d and %d, and the sums %v and %v", count, rest, sum, restSum)
	case count&endedBefore != endedBefore:
		return "the reader missed an Add that had ended"
	case cold.counts[0] != 0 || coldSum != 0:
		return "an Add wrote to the side that the reader had taken"
	case count+rest != 3:
		return fmt.Sprintf("the Adds were drained as %d and %d", count, rest)
	}
	return ""
}

// rerunInLockstep runs this test again, on the shards' own source with one import replaced.
func rerunInLockstep(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the compiler")
	}
	dir, replace := t.TempDir(), map[string]string{}
	for _, file := range []string{"shards.go", "shards_read.go", "shards_overflow.go", "release_other.go"} {
		source, err := os.ReadFile(file)
		require.NoError(t, err)
		replace[file] = filepath.Join(dir, file)
		changed := strings.Replace(string(source), `"sync/atomic"`, `atomic "github.com/fbs/fbs/internal/lockstep"`, 1)
		require.NoError(t, os.WriteFile(replace[file], []byte(changed), 0o600))
	}
	overlay, err := json.Marshal(map[string]map[string]string{"Replace": replace})
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(filepath.Join(dir, "overlay.json"), overlay, 0o600))
	test := exec.Command("go", "test", "-vet=off", "-count=1", "-v", "-tags", "purego", "-overlay", filepath.Join(dir, "overlay.json"),
		"-run", t.Name(), ".", "-lockstep")
	test.Env = append(os.Environ(), "GOARCH=", "GOAMD64=", "CGO_ENABLED=0") // It runs on the host, even if this test is emulated.
	output, err := test.CombinedOutput()
	require.NoError(t, err, "%s", output)
	require.Contains(t, string(output), "--- PASS: "+t.Name())
}
