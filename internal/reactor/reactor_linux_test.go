package reactor

import (
	"os"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

func acquire(t testing.TB) *Loop {
	t.Helper()
	l, err := Acquire()
	require.NoError(t, err)
	t.Cleanup(l.Release)
	return l
}

func TestTimersFireInOrderAndNeverEarly(t *testing.T) {
	l := acquire(t)
	var fired []int
	done := make(chan struct{})
	l.Do(func() {
		start := time.Now()
		for _, i := range []int{7, 2, 9, 0, 4, 1, 8, 3, 6, 5} {
			due := start.Add(time.Duration(i) * 700 * time.Microsecond)
			l.NewTimer(func() {
				assert.False(t, time.Now().Before(due))
				if fired = append(fired, i); len(fired) == 10 {
					close(done)
				}
			}).Set(due)
		}
	})
	<-done
	assert.True(t, slices.IsSorted(fired), "%v", fired)
}

func TestATimerCanBeMovedOrStopped(t *testing.T) {
	l := acquire(t)
	fired := make(chan string, 3)
	stopped, moved := l.NewTimer(func() { fired <- "stopped" }), l.NewTimer(func() { fired <- "moved" })
	l.Do(func() { moved.Set(time.Now().Add(time.Hour)) })
	l.Do(func() {
		stopped.Set(time.Now())
		stopped.Stop()
		stopped.Stop()
		moved.Set(time.Now().Add(time.Millisecond))
	})
	assert.Equal(t, "moved", <-fired)
	l.Do(func() { assert.Empty(t, l.timers) })
	assert.Empty(t, fired)
}

func TestARestlessTimerDoesNotShutOutADescriptor(t *testing.T) {
	l := acquire(t)
	var pipe [2]int
	require.NoError(t, unix.Pipe2(pipe[:], unix.O_NONBLOCK))
	defer func() { _, _ = unix.Close(pipe[0]), unix.Close(pipe[1]) }()

	var restless *Timer
	restless = l.NewTimer(func() { restless.Set(origin) })
	read := make(chan byte, 2)
	l.Do(func() {
		restless.Set(origin)
		assert.NoError(t, l.Watch(pipe[0], func() {
			var b [1]byte
			if n, _ := unix.Read(pipe[0], b[:]); n == 1 {
				read <- b[0]
			}
		}))
	})
	_, err := unix.Write(pipe[1], []byte("ab"))
	require.NoError(t, err)
	assert.Equal(t, []byte("ab"), []byte{<-read, <-read}, "called until all is read")
	l.Do(func() {
		restless.Stop()
		l.Unwatch(pipe[0])
		l.Unwatch(pipe[0])
	})
}

func TestTheLastUserLeavesNothingBehind(t *testing.T) {
	state := func() (descriptors int, nice int32) {
		entries, err := os.ReadDir("/proc/self/fd")
		require.NoError(t, err)
		attr, err := unix.SchedGetAttr(os.Getpid(), 0)
		require.NoError(t, err)
		return len(entries), attr.Nice
	}
	descriptors, nice := state()
	var loops []*Loop
	for range 3 * mostLoops {
		l, err := Acquire()
		require.NoError(t, err)
		loops = append(loops, l)
	}
	assert.Len(t, pool.loops, pool.size)
	for _, l := range loops {
		l.Release()
	}
	descriptorsAfter, niceAfter := state()
	assert.Equal(t, descriptors, descriptorsAfter)
	assert.Equal(t, nice, niceAfter)
}

func TestTheHeadStartFollowsTheMachine(t *testing.T) {
	var h headStart
	for range 1000 {
		h.woke(40 * time.Microsecond)
	}
	assert.InEpsilon(t, 40*time.Microsecond, h.lead(time.Second), 0.1)
	for range 1000 {
		h.woke(time.Second)
	}
	assert.Equal(t, longestLead, h.lead(2*time.Second))
	h.credit = 0
	assert.Zero(t, h.lead(2*time.Second), "its share of spinning is spent")
}
