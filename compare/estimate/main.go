// Estimate prints the cycles that llvm-mca expects of the NEON kernels and of the Go loops that they replace.
//
// It builds itself for arm64, has qemu list every instruction that each batch executes, and gives those lists
// to llvm-mca. That models the core's ports and latencies, but no cache miss and no misprediction.
// It needs Debian's gcc-aarch64-linux-gnu, qemu-user and llvm-19. Run it from the compare folder.
package main

import (
	"bufio"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"

	"github.com/fbs/fbs"
)

var cores = []string{"neoverse-n1", "neoverse-v2"}

func init() { runtime.LockOSThread() } // so that the batches run on the first thread of the trace

func main() {
	if len(os.Args) == 2 && os.Args[1] == "traced" {
		for _, c := range cases() {
			for _, isa := range []fbs.ISA{fbs.Portable, fbs.NEON} {
				check(os.Setenv("FBS_ISA", isa.String()))
				run := c.prepare()
				mark()
				run()
				mark()
			}
		}
		return
	}
	dir, err := os.MkdirTemp("", "estimate")
	check(err)
	binary := filepath.Join(dir, "arm64")
	output("", "env", "GOARCH=arm64", "CGO_ENABLED=1", "CC=aarch64-linux-gnu-gcc",
		"go", "build", "-ldflags=-extldflags=-static", "-o", binary, "./estimate")
	batches := trace(binary)
	check(os.RemoveAll(dir))

	fmt.Println("| batch | N1, Go | N1, NEON | V2, Go | V2, NEON |\n|---|--:|--:|--:|--:|")
	for i, c := range cases() {
		fmt.Print("| ", c.name)
		for _, core := range cores {
			fmt.Printf(" | %.1f | %.1f", cycles(batches[2*i], core)/queries, cycles(batches[2*i+1], core)/queries)
		}
		fmt.Println(" |")
	}
}

// mark shows in the trace where a batch begins and ends.
//
//go:noinline
func mark() {}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func output(input string, command ...string) string {
	var complaints strings.Builder
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(input), &complaints
	out, err := cmd.Output()
	if err != nil {
		log.Fatalf("%v: %v\n%.2000s", command, err, &complaints)
	}
	return string(out)
}

// disassemble returns each instruction by its address, and the address of mark.
func disassemble(binary string) (code map[string]string, markAt string) {
	listing := output("", "llvm-objdump-19", "-d", "--no-show-raw-insn", binary)
	target := regexp.MustCompile(`0x[0-9a-f]+ <.*>`)
	call := regexp.MustCompile(`^(bl|blr|ret)\b.*`) // to which llvm-mca would give a latency of 100
	code = map[string]string{}
	for _, m := range regexp.MustCompile(`(?m)^ +([0-9a-f]+):\s+(.*)`).FindAllStringSubmatch(listing, -1) {
		code[m[1]] = call.ReplaceAllString(target.ReplaceAllString(m[2], "."), "b .")
	}
	return code, regexp.MustCompile(`(?m)^0*([0-9a-f]+) <main\.mark>:`).FindStringSubmatch(listing)[1]
}

// trace returns the instructions between each two marks.
func trace(binary string) (batches [][]string) {
	code, markAt := disassemble(binary)
	qemu := exec.Command("qemu-aarch64", "-cpu", "neoverse-n1", "-singlestep", "-d", "exec,nochain", binary, "traced")
	qemu.Env = append(os.Environ(), "GOGC=off", "GODEBUG=asyncpreemptoff=1")
	steps, err := qemu.StderrPipe()
	check(err)
	check(qemu.Start())
	for lines, inside := bufio.NewScanner(steps), false; lines.Scan(); {
		fields := strings.Split(lines.Text(), "/") // Trace THREAD: ... [.../ADDRESS/...]
		if !strings.HasPrefix(fields[0], "Trace 0:") {
			continue
		}
		if address := strings.TrimLeft(fields[1], "0"); address == markAt {
			if inside = !inside; inside {
				batches = append(batches, nil)
			}
		} else if inside {
			batches[len(batches)-1] = append(batches[len(batches)-1], code[address])
		}
	}
	check(qemu.Wait())
	return batches
}

func cycles(instructions []string, core string) float64 {
	report := output(strings.Join(instructions, "\n")+"\n", "llvm-mca-19", "-mtriple=aarch64", "-mcpu="+core,
		"-iterations=1", "-all-views=false", "-summary-view", "-skip-unsupported-instructions=lack-sched") // the atomics of a cgo call
	total, err := strconv.ParseFloat(regexp.MustCompile(`Total Cycles: +(\d+)`).FindStringSubmatch(report)[1], 64)
	check(err)
	return total
}
