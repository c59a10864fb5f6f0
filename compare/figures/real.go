package main

import (
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"
	_ "time/tzdata" // for machines that have no time zones of their own

	"github.com/fbs/fbs/internal/shapes"
)

// This file has real keys that come with Go, so that the figures need no download.

// realKeys returns three sets of integers, from the fewest to the most.
func realKeys() []keySet {
	named := func(what string, edges []uint64) keySet { return keySet{withCommas(len(edges)) + " " + what, edges} }
	return []keySet{
		named("changes of a time zone", zoneChanges()),
		named("bounds of Unicode categories", shapes.Convert[uint64](shapes.UnicodeCategories())),
		named("offsets of lines of source", lineOffsets()),
	}
}

// withCommas formats a count.
func withCommas(n int) string {
	if n < 1000 {
		return fmt.Sprint(n)
	}
	return fmt.Sprintf("%s,%03d", withCommas(n/1000), n%1000)
}

// zoneChanges returns the seconds, from 1800 on, at which New York changes its clocks before 2038.
func zoneChanges() (edges []uint64) {
	first := time.Date(1800, 1, 1, 0, 0, 0, 0, must(time.LoadLocation("America/New_York")))
	for _, t := first.ZoneBounds(); !t.IsZero() && t.Year() < 2038; _, t = t.ZoneBounds() {
		edges = append(edges, uint64(t.Unix()-first.Unix()))
	}
	return edges
}

// goSource returns the folder of the standard library.
func goSource() string {
	root, err := exec.Command("go", "env", "GOROOT").Output()
	check(err)
	return filepath.Join(strings.TrimSpace(string(root)), "src")
}

// sourcePaths returns the paths within that folder, sorted.
func sourcePaths() (paths []string) {
	check(fs.WalkDir(os.DirFS(goSource()), ".", func(path string, _ fs.DirEntry, err error) error {
		paths = append(paths, path)
		return err
	}))
	slices.Sort(paths)
	return paths
}

// runtimeSource returns the Go files of package runtime, one after another.
func runtimeSource() string {
	paths, err := filepath.Glob(filepath.Join(goSource(), "runtime", "*.go"))
	check(err)
	if len(paths) == 0 {
		log.Fatal("the Go installation has no source of package runtime")
	}
	var source strings.Builder
	for _, path := range paths {
		text, err := os.ReadFile(path)
		check(err)
		source.Write(text)
	}
	return source.String()
}

func lineOffsets() (edges []uint64) {
	offset := 0
	for line := range strings.Lines(runtimeSource()) {
		edges, offset = append(edges, uint64(offset)), offset+len(line)
	}
	return edges
}

// words returns the distinct words of that source, sorted.
func words() []string {
	all := regexp.MustCompile(`[A-Za-z]+`).FindAllString(runtimeSource(), -1)
	slices.Sort(all)
	return slices.Compact(all)
}
