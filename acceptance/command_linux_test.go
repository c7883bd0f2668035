package acceptance

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.org/flowbed/internal/testenv"
	"example.org/flowbed/measure"
	"example.org/flowbed/results"
)

// commandOutput returns a file that a command of a run left.
func commandOutput(t *testing.T, folder *results.Folder, run results.Run, name string) []byte {
	t.Helper()
	stem := fmt.Sprintf("p%d-r%d-a%d", run.Point, run.Repeat, run.Attempt)
	text, err := os.ReadFile(filepath.Join(folder.Dir, "output", stem, name))
	require.NoError(t, err)
	return text
}

func TestIperf3IsMeasuredAsItMeasuresItself(t *testing.T) {
	t.Parallel()
	testenv.Tool(t, "iperf3")
	folder := studyFolder(t, `
version: 1
nodes: [a, b, c]
links:
  - {between: [a, b], rate: 10Mbit, delay: 20ms, queue: 500, forward: {loss: {drop: [40]}}}
  - {between: [a, c], rate: 10Mbit, delay: 20ms}
senders:
  tcp: {command: [iperf3, -c, "{to}", -t, "2", -C, reno, -J], server: [iperf3, -s, "-1"]}
  udp: {command: [iperf3, -c, c, -p, "{port}", -u, -l, "1000", -k, "200"], server: [iperf3, -s, -p, "{port}"]}
flows:
  - {name: tcp, from: a, to: b, sender: tcp}
  - {name: udp, from: a, to: c, sender: udp}
  - {name: own, from: a, to: c, sender: reno, size: 100kB}
tcp: {profile: linux, tail_loss_probe: false}
`)
	run := folder.Runs[0]
	var said struct {
		End struct {
			Sent     struct{ Retransmits int64 } `json:"sum_sent"`
			Received struct{ Bytes int64 }       `json:"sum_received"`
		}
	}
	require.NoError(t, json.Unmarshal(commandOutput(t, folder, run, "tcp.stdout.txt"), &said))
	tcp, udp := flowOf(t, run, "tcp"), flowOf(t, run, "udp")
	assert.Equal(t, measure.Command, tcp.Implementation)
	assert.True(t, tcp.Completed)
	// Its server stops counting a round trip before its client stops sending.
	assert.InDelta(t, said.End.Received.Bytes+75e3, measured(t, tcp.DeliveredBytes), 75e3)
	assert.EqualValues(t, 1, said.End.Sent.Retransmits)
	assert.EqualValues(t, 1, measured(t, tcp.FastRetransmits))
	assert.Zero(t, measured(t, tcp.Timeouts))
	assert.EqualValues(t, 1, measured(t, tcp.Retransmits))
	assert.InDelta(t, 0.041, measured(t, tcp.RTTMin), 0.002)

	assert.InDelta(t, 200_500, measured(t, udp.DeliveredBytes), 500, "its datagrams and its control connection, and not the other flow")
	assert.Nil(t, udp.Retransmits)
	assert.Nil(t, udp.RTTMean)
}

func TestCommandsThatFailSayWhyAndOthersAreStopped(t *testing.T) {
	t.Parallel()
	testenv.Tool(t, "iperf3")
	dir := t.TempDir()
	require.NoError(t, os.Chmod(write(t, dir, "beside.sh", "#!/bin/sh\necho \"$@\"\n"), 0o755))
	folder := studyFolder(t, `
version: 1
nodes: [a, b]
links: [{between: [a, b], rate: 10Mbit, delay: 20ms}]
senders:
  missing: {command: [no-such-program]}
  refused: {command: [iperf3, -c, "{to}"]}
  server: {command: [iperf3, -c, "{to}"], server: [iperf3, --wrong]}
  literal: {command: [./beside.sh, "$(id)", "; exit 1", "{from}"]}
  endless: {command: [iperf3, -c, "{to}", -t, "100"], server: [iperf3, -s]}
flows: [{name: f, from: a, to: b, sender: $sender}]
duration: 2s
sweep: {sender: [missing, refused, server, literal, endless]}
`, beside(dir), mayFail())
	for i, want := range []string{"no-such-program", "Connection refused", "the server iperf3 ended with status 1: iperf3: unrecognized option"} {
		assert.Equal(t, results.Failed, folder.Runs[i].Status)
		assert.Contains(t, folder.Runs[i].Error, want)
	}
	assert.Equal(t, "$(id) ; exit 1 10.0.0.1\n", string(commandOutput(t, folder, folder.Runs[3], "f.stdout.txt")))

	endless := folder.Runs[4]
	require.Equal(t, results.OK, endless.Status, endless.Error)
	assert.False(t, endless.Flows[0].Completed)
	assert.Greater(t, measured(t, endless.Flows[0].Goodput), 4e6)
	assert.Contains(t, string(commandOutput(t, folder, endless, "f.stdout.txt")), "sender", "it had time for its summary")
}

func TestCommandsThatCannotBeToldApartGetNoFigures(t *testing.T) {
	t.Parallel()
	run := study(t, `
version: 1
nodes: [a, b]
links: [{between: [a, b]}]
senders: {idle: {command: ["true"]}}
flows: [{name: f, from: a, to: b, sender: idle, count: 2}]
`)[0]
	for _, f := range run.Flows {
		assert.Nil(t, f.Goodput)
		assert.Nil(t, f.DeliveredBytes)
		assert.Contains(t, fmt.Sprint(f.Notes), "{port}")
	}
}
