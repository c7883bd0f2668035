package reactor

import (
	"os"
	"strconv"
	"sync"
	"time"

	"golang.org/x/sys/unix"
)

// While any loop runs, the whole process is favoured and the loops most of all.
// The other threads matter because they feed the sockets, and because the
// runtime passes a preempted loop through one of them.
//
// These are weights in the ordinary scheduling class, not real-time priorities.
// That cannot starve the machine, and Go's runtime, which yields while it waits
// for another of its threads, would stall if that thread could never run.
const (
	loopNice    = -20
	processNice = -12

	// From Linux 6.12, a thread that asks for a shorter slice than the running
	// one preempts it on waking. Asking needs no privilege.
	loopSlice    = 100 * time.Microsecond
	processSlice = 400 * time.Microsecond
)

var priority struct {
	mu     sync.Mutex
	loops  map[int]bool    // by thread id
	before *unix.SchedAttr // nil if the process is not to be touched
}

// hurryThread favours the calling thread, which is a loop's, as far as the
// process is allowed to, and returns the function that undoes it.
func hurryThread() (undo func()) {
	priority.mu.Lock()
	defer priority.mu.Unlock()
	tid := unix.Gettid()
	if len(priority.loops) == 0 {
		priority.loops, priority.before = map[int]bool{}, nil
		// A policy that the user chose with chrt is left alone.
		if attr, err := unix.SchedGetAttr(0, 0); err == nil && attr.Policy == unix.SCHED_NORMAL {
			priority.before = attr
			eachThread(func(tid int) { hurry(tid, processNice, processSlice) })
		}
	}
	priority.loops[tid] = true
	if priority.before != nil {
		hurry(tid, loopNice, loopSlice)
	}
	return func() {
		priority.mu.Lock()
		defer priority.mu.Unlock()
		delete(priority.loops, tid)
		if len(priority.loops) == 0 && priority.before != nil {
			eachThread(func(tid int) { _ = schedule(tid, priority.before.Nice, 0) })
		}
	}
}

// hurry does its best: the verdict on a run, not this, says if it was enough.
func hurry(tid int, nice int32, slice time.Duration) {
	if schedule(tid, min(nice, priority.before.Nice), slice) != nil {
		_ = schedule(tid, priority.before.Nice, slice)
	}
}

func schedule(tid int, nice int32, slice time.Duration) error {
	return unix.SchedSetAttr(tid, &unix.SchedAttr{Policy: unix.SCHED_NORMAL, Nice: nice, Runtime: uint64(slice)}, 0)
}

// eachThread visits the threads that exist now; later ones inherit from them.
func eachThread(f func(tid int)) {
	entries, _ := os.ReadDir("/proc/self/task") // without /proc, only the loops are favoured
	for _, e := range entries {
		if tid, err := strconv.Atoi(e.Name()); err == nil {
			f(tid)
		}
	}
}
