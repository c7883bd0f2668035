package reactor

import (
	"container/heap"
	"time"
)

// origin is the instant from which loops count time.
var origin = time.Now()

// Timer calls a function on its loop at a time, and never before it.
type Timer struct {
	loop  *Loop
	fire  func()
	due   time.Duration // since origin
	index int           // in the loop's heap; -1 while the timer is not set
}

// NewTimer returns a timer that is not yet set. Any goroutine may call it.
func (l *Loop) NewTimer(fire func()) *Timer {
	return &Timer{loop: l, fire: fire, index: -1}
}

// Set makes the timer fire once, at the given time instead of any other. It
// must be called on the loop.
func (t *Timer) Set(at time.Time) {
	t.due = at.Sub(origin)
	if t.index < 0 {
		heap.Push(&t.loop.timers, t)
	} else {
		heap.Fix(&t.loop.timers, t.index)
	}
}

// Stop keeps the timer from firing. It must be called on the loop.
func (t *Timer) Stop() {
	if t.index >= 0 {
		heap.Remove(&t.loop.timers, t.index)
	}
}

// timerHeap has the earliest timer first.
type timerHeap []*Timer

func (h timerHeap) Len() int           { return len(h) }
func (h timerHeap) Less(i, j int) bool { return h[i].due < h[j].due }

func (h timerHeap) Swap(i, j int) {
	h[i], h[j] = h[j], h[i]
	h[i].index, h[j].index = i, j
}

func (h *timerHeap) Push(x any) {
	t := x.(*Timer)
	t.index = len(*h)
	*h = append(*h, t)
}

func (h *timerHeap) Pop() any {
	last := len(*h) - 1
	t := (*h)[last]
	(*h)[last], *h = nil, (*h)[:last]
	t.index = -1
	return t
}
