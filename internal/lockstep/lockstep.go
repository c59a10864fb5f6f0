// Package lockstep runs a few threads one step at a time, in every order that a few preemptions allow. It serves tests.
//
// A step ends after each atomic operation. The code under test gets those from this package, which has the names of
// sync/atomic, by being compiled with its import replaced.
package lockstep

import (
	"fmt"
	"iter"
)

// mostSteps is far more than any test takes, so a run that reaches it has threads that wait for each other forever.
const mostSteps = 10_000

// A preemption hands over to a thread after that many steps of a run.
type preemption struct{ step, thread int }

// A run is one order of the threads.
type run struct {
	schedule []preemption // those that are still to come
	current  int
	suspend  func(struct{}) bool // returns from the current thread to the scheduler
	ended    []bool
	steps    int
	next     []preemption // those that could be added after the last of the schedule
}

// active is the run under way, if any. Only one of its threads runs at a time.
var active *run

// Explore calls try once for each schedule of up to that many preemptions, and returns how many there were. try sets up
// new state, passes the threads to together, which returns once they have ended, and checks the outcome.
// Unless it is preempted, a thread runs until it ends or calls [Yield], and then the next in turn takes over.
func Explore(preemptions int, try func(together func(threads ...func()))) (schedules int) {
	var explore func(schedule []preemption)
	explore = func(schedule []preemption) {
		r := &run{schedule: schedule}
		try(r.together)
		if schedules++; len(schedule) < preemptions {
			for _, p := range r.next {
				explore(append(schedule, p))
			}
		}
	}
	explore(nil)
	return schedules
}

func (r *run) together(threads ...func()) {
	active, r.ended = r, make([]bool, len(threads))
	defer func() { active = nil }()
	resume := make([]func() (struct{}, bool), len(threads))
	for i, thread := range threads {
		resume[i], _ = iter.Pull(func(suspend func(struct{}) bool) {
			r.suspend = suspend
			thread()
		})
	}
	for left := len(threads); left > 0; {
		thread := r.current
		if r.ended[thread] {
			r.current = (thread + 1) % len(threads)
		} else if _, suspended := resume[thread](); !suspended {
			r.ended[thread] = true
			left--
		}
	}
}

// handOver suspends the current thread in favour of another.
func (r *run) handOver(thread int) {
	mine := r.suspend
	r.current = thread
	mine(struct{}{})
	r.suspend = mine
}

// step ends a step of the current thread. Outside a run, it does nothing.
func step() {
	r := active
	if r == nil {
		return
	}
	switch r.steps++; {
	case r.steps > mostSteps:
		panic(fmt.Sprint("lockstep: the threads have not ended after ", mostSteps, " steps"))
	case len(r.schedule) == 0:
		for thread, ended := range r.ended {
			if !ended && thread != r.current {
				r.next = append(r.next, preemption{r.steps, thread})
			}
		}
	case r.schedule[0].step == r.steps:
		thread := r.schedule[0].thread
		r.schedule = r.schedule[1:]
		r.handOver(thread)
	}
}

// Yield lets the next thread run. A thread calls it while it waits for another.
func Yield() { active.handOver((active.current + 1) % len(active.ended)) }
