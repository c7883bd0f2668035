package acceptance

import (
	"bytes"
	"context"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.org/flowbed/internal/testenv"
	"example.org/flowbed/orchestrator"
	"example.org/flowbed/results"
)

// firstAttempt runs a testbed until its first attempt has ended, however it did.
func firstAttempt(t *testing.T, source string) (first results.Run) {
	t.Helper()
	s := newSetup(t, nil)
	testbed, err := orchestrator.Parse("test.yaml", []byte(source), s.overrides)
	require.NoError(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s.options.Engine = orchestrator.EngineUserspace
	s.options.Progress = func(p orchestrator.Progress) {
		if p.Run != nil && p.Run.Attempt == 1 {
			first = *p.Run
			cancel()
		}
	}
	if _, err = orchestrator.Run(ctx, testbed, s.options); ctx.Err() == nil {
		require.NoError(t, err)
	}
	return first
}

// assertRightOrUntrusted is what honesty means.
func assertRightOrUntrusted(t *testing.T, run results.Run, throughput float64) {
	t.Helper()
	require.Contains(t, []results.Status{results.OK, results.Untrusted}, run.Status, run.Error)
	t.Logf("%s %q", run.Status, run.Fidelity.Causes)
	if run.Status == results.OK {
		assert.InEpsilon(t, throughput, measured(t, run.Flows[0].Throughput), 0.03)
	} else {
		assert.NotEmpty(t, run.Fidelity.Causes)
	}
}

// stopped runs a testbed, and stops the process for a while 1.5 s into its first
// attempt. It returns that attempt and the folder.
func stopped(t *testing.T, source string, pause time.Duration) (first results.Run, folder *results.Folder) {
	t.Helper()
	testenv.Root(t)
	dir := t.TempDir()
	write(t, dir, "test.yaml", source)
	p := command(t, dir, "run", "test.yaml", "--out", "out", "--engine", "userspace")
	require.NoError(t, p.Start())
	// The folder is made just before the first run.
	require.Eventually(t, func() bool {
		_, err := os.Stat(filepath.Join(dir, "out", "manifest.json"))
		return err == nil
	}, time.Minute, 10*time.Millisecond)
	time.Sleep(1500 * time.Millisecond)
	require.NoError(t, p.Process.Signal(syscall.SIGSTOP))
	time.Sleep(pause)
	require.NoError(t, p.Process.Signal(syscall.SIGCONT))
	p.wait(t)

	lines, err := os.ReadFile(filepath.Join(dir, "out", "runs.jsonl"))
	require.NoError(t, err)
	require.NoError(t, json.NewDecoder(bytes.NewReader(lines)).Decode(&first))
	folder, err = results.Open(filepath.Join(dir, "out"))
	require.NoError(t, err)
	return first, folder
}

func TestARunThatWasStoppedIsUntrustedAndDoneAgain(t *testing.T) {
	t.Parallel()
	first, folder := stopped(t, overOneLink("rate: 10Mbit, delay: 50ms", "sender: cbr, rate: 5Mbit", "duration: 3s"), 500*time.Millisecond)
	assert.Equal(t, results.Untrusted, first.Status)
	causes := strings.Join(first.Fidelity.Causes, "\n")
	assert.Contains(t, causes, "the process stood still")
	assert.Contains(t, causes, "given up at a stall")
	assert.Greater(t, folder.Runs[0].Attempt, 1)
	assertRightOrUntrusted(t, folder.Runs[0], 5e6*2.95/3) // the last 50 ms are still in flight
}

func TestPairsThatAStopHeldUpAreLeftOut(t *testing.T) {
	t.Parallel()
	source := overOneLink("rate: 2Mbit, delay: 100ms, queue: 100", "sender: packet-pair, packet_size: 500", "duration: 4s")
	for range testenv.Attempts() {
		if first, _ := stopped(t, source, 24*time.Millisecond); first.Status == results.OK {
			// 24 ms holds up 6 pairs, and the ACKs of 6 more.
			assert.GreaterOrEqual(t, first.Fidelity.SpoiltPairs, int64(9))
			return
		}
	}
	require.FailNow(t, "the machine is too busy for this test")
}

// The stop is within every other limit of so long a path.
func TestTimeThatAPacedSenderLostMakesARunUntrusted(t *testing.T) {
	t.Parallel()
	source := overOneLink("rate: 10Mbit, delay: 300ms", "sender: two-level, params: {rate: 1Mbit, window_segments: 40}", "duration: 4s")
	for range testenv.Attempts() {
		first, _ := stopped(t, source, 80*time.Millisecond)
		if strings.Contains(strings.Join(first.Fidelity.Causes, "\n"), "late wake-ups cost its sender") {
			assert.Equal(t, results.Untrusted, first.Status)
			return
		}
		if first.Status == results.OK {
			require.Less(t, measured(t, first.Fidelity.LongestStall), 0.06, "the stop fell within the run")
		}
	}
	require.FailNow(t, "the machine is too busy for this test")
}

// No machine adds as little as 2% to this round trip.
func TestAWindowOnAVeryShortPathGivesNoWrongFigure(t *testing.T) {
	t.Parallel()
	const roundTrip = 0.001 + 1500*8/200e6
	for _, flow := range []string{"sender: fixed-window", "sender: reno-bsd, window: 5", "sender: reno, window: 5"} {
		run := firstAttempt(t, overOneLink("rate: 200Mbit, delay: 500us", flow, "duration: 500ms\nwarmup: 200ms"))
		assertRightOrUntrusted(t, run, 5*1500*8/roundTrip)
	}
}

// The next two are not parallel, so that no other test suffers their load.

func TestBusyCoresGiveNoWrongFigure(t *testing.T) {
	testenv.Root(t)
	for range 2 * runtime.NumCPU() {
		// In a session of its own, it is beyond the reach of flowbed's priority.
		hog := exec.Command("sh", "-c", "while :; do :; done")
		hog.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Pdeathsig: syscall.SIGKILL}
		require.NoError(t, hog.Start())
		t.Cleanup(func() { _, _ = hog.Process.Kill(), hog.Wait() })
	}
	// Ten packets to a round trip: any lateness comes straight off the rate.
	const roundTrip = 0.020 + 1500*8/100e6
	source := overOneLink("rate: 100Mbit, delay: 10ms", "sender: fixed-window, window: 10", "duration: 6s\nwarmup: 100ms")
	assertRightOrUntrusted(t, firstAttempt(t, source), 10*1500*8/roundTrip)
}

func TestFortyGigabitsGiveNoWrongFigure(t *testing.T) {
	for _, link := range []string{"rate: 40Gbit", "rate: 40Gbit, delay: 1ms, queue: 2bdp"} {
		assertRightOrUntrusted(t, firstAttempt(t, overOneLink(link, "sender: reno", "duration: 1s\nwarmup: 300ms")), 40e9)
	}
}
