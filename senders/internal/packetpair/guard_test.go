package packetpair

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestPairsPressedTogetherDoNotStartAFlood(t *testing.T) {
	// 6 Mbit/s, but for 40 ms in which nothing leaves, and then 20 at once.
	var trace strings.Builder
	for ms := 2; ms <= 1000; ms += 2 {
		if ms > 500 && ms < 540 {
			fmt.Fprintln(&trace, 540)
		} else {
			fmt.Fprintln(&trace, ms)
		}
	}
	path := filepath.Join(t.TempDir(), "stall")
	require.NoError(t, os.WriteFile(path, []byte(trace.String()), 0o600))

	runs := alone(t, fmt.Sprintf("delay: 50ms, forward: {trace: %q}", path), "params: {guard: $guard}", "duration: 3s\nsweep: {guard: [true, false]}")
	assert.LessOrEqual(t, slices.Max(between(t, runs[0].Flows[0].History, "service_rate", 0, 3)), growth*growth*6e6, "a round may end amid the burst")
	assert.Zero(t, *forward(runs[0]).QueueDrops)
	assert.Positive(t, *forward(runs[1]).QueueDrops)
}

func TestALateFirstPacketDoesNotLengthenTheQueueForGood(t *testing.T) {
	runs := alone(t, "rate: 6Mbit, delay: 110ms", "params: {guard: $guard}", `
events: [{at: 150ms, link: a-b, delay: 100ms}]
duration: 6s
warmup: 3s
sweep: {guard: [true, false]}`)
	assert.InDelta(t, 5, *forward(runs[0]).QueueMean, 2)
	assert.InDelta(t, 5+10, *forward(runs[1]).QueueMean, 2, "20 ms is 10 packets")
}
