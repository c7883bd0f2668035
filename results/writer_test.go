package results

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.org/flowbed/measure"
	"example.org/flowbed/topology"
)

func TestWhatIsWrittenIsRead(t *testing.T) {
	testbed := parse(t, wireless, topology.Overrides{})
	dir := onDisk(t, testbed, Shard{}, nil)
	f := open(t, dir)

	want := inMemory(testbed, func(r *Run) { r.Format = Format })
	assert.Equal(t, want.Runs, f.Runs)
	assert.Equal(t, testSetup, f.Manifest.Setup)
	assert.Equal(t, wireless, readFile(t, dir, testbedFile))
	assert.Equal(t, "hello", readFile(t, dir, "output/p4-r3-a1/stdout"))
	assert.Contains(t, readFile(t, dir, runsFile), `"params":{"sender":"veno","loss":"1%"}`)

	h, err := f.Histories(&f.Runs[0])
	require.NoError(t, err)
	values := h.Flows[0].Series[0].Values
	assert.Nil(t, values[0], "a step without a sample stays null")
	assert.InDelta(t, *madeUpHistories(f.Runs[0], 20).Flows[0].Series[0].Values[5], *values[5], 1e-3)
}

func TestResultsAreNeverOverwritten(t *testing.T) {
	testbed := parse(t, wireless, topology.Overrides{})
	dir := onDisk(t, testbed, Shard{}, nil)
	_, err := Create(dir, testbed, testSetup)
	require.ErrorIs(t, err, fs.ErrExist)
	assert.Len(t, open(t, dir).Runs, 12)

	_, err = Resume(filepath.Dir(dir), testbed, testSetup)
	require.ErrorContains(t, err, "holds no results")
	assert.NoFileExists(t, filepath.Join(filepath.Dir(dir), ".lock"))
}

func TestOneWriterAtATime(t *testing.T) {
	t.Parallel()
	testbed, dir := parse(t, wireless, topology.Overrides{}), t.TempDir()
	w, err := Create(dir, testbed, testSetup)
	require.NoError(t, err)
	_, err = Resume(dir, testbed, testSetup)
	require.ErrorContains(t, err, "another flowbed")
	require.NoError(t, w.Close())
}

func TestResumeAfterAKillAnywhereInTheLastLine(t *testing.T) {
	testbed := parse(t, wireless, topology.Overrides{Repeat: "1"})
	dir := onDisk(t, testbed, Shard{}, nil)
	whole := readFile(t, dir, runsFile)
	start := strings.LastIndex(whole[:len(whole)-1], "\n") + 1
	cuts := map[string]int{whole[:start]: 3, whole[:start+1]: 3, whole[:start+200]: 3, whole[:len(whole)-2]: 3,
		whole[:start] + "\x00\x00\x00": 3, whole[:len(whole)-1]: 4}
	for log, kept := range cuts {
		require.NoError(t, os.WriteFile(filepath.Join(dir, runsFile), []byte(log), 0o644))
		assert.Len(t, open(t, dir).Runs, kept)

		w, err := Resume(dir, testbed, testSetup)
		require.NoError(t, err)
		if attempt, _ := w.Last(4, 1); attempt == 0 {
			require.NoError(t, w.Append(madeUp(testbed.Plan(4), 1), measure.Histories{}, nil))
		}
		require.NoError(t, w.Close())
		assert.Equal(t, whole, readFile(t, dir, runsFile))
	}
}

func TestTheLastAttemptCounts(t *testing.T) {
	testbed := parse(t, wireless, topology.Overrides{Repeat: "1"})
	dir := onDisk(t, testbed, Shard{}, at(2, func(r *Run) { r.Status = Untrusted }))
	elsewhere := testSetup
	elsewhere.Machine.Kernel = "6.18"
	w, err := Resume(dir, testbed, elsewhere)
	require.NoError(t, err)
	attempt, status := w.Last(2, 1)
	require.Equal(t, Untrusted, status)
	again := madeUp(testbed.Plan(2), 1)
	again.Attempt = attempt + 1
	require.NoError(t, w.Append(again, measure.Histories{}, nil))
	require.NoError(t, w.Close())

	f := open(t, dir)
	assert.Equal(t, 1, f.Superseded)
	assert.True(t, Summarise(f).Complete())
	assert.Equal(t, []Setup{elsewhere}, f.Manifest.Others)
}

func TestResumeRefusesAChangedStudy(t *testing.T) {
	same := parse(t, wireless, topology.Overrides{})
	dir := onDisk(t, same, Shard{}, nil)
	for want, testbed := range map[string]*topology.Testbed{
		"differs from line 6":          parse(t, strings.Replace(wireless, "60ms", "61ms", 1), topology.Overrides{}),
		"the seed was 1 and is now 2":  parse(t, wireless, topology.Overrides{Seed: "2"}),
		"repeat was 3 and is now 4":    parse(t, wireless, topology.Overrides{Repeat: "4"}),
		"the duration was 30 s":        parse(t, wireless, topology.Overrides{Duration: "5s"}),
		"loss was 0.1%,1% and is now ": parse(t, wireless, topology.Overrides{Set: []string{"loss=1%,0.1%"}}),
	} {
		_, err := Resume(dir, testbed, testSetup)
		assert.ErrorContains(t, err, want)
	}
	_, err := Resume(dir, same, Setup{Engine: "netem", Shard: Shard{1, 2}})
	assert.ErrorContains(t, err, "--engine was auto and is now netem; the shard was 1/1 and is now 1/2")

	w, err := Resume(dir, parse(t, wireless, topology.Overrides{Set: []string{"loss=0.10 %,1.0%"}}), testSetup)
	require.NoError(t, err, "another spelling is no change")
	require.NoError(t, w.Close())
}

func TestResumeRefusesAChangedTrace(t *testing.T) {
	testbed := parse(t, strings.Replace(wireless, "rate: 1.6Mbit", "trace: lte.txt", 1), topology.Overrides{Repeat: "1"})
	dir := onDisk(t, testbed, Shard{}, nil)
	assert.Equal(t, "1\n", readFile(t, dir, "testbed/lte.txt"))
	testbed.Bundle.Files["lte.txt"] = []byte("2\n")
	_, err := Resume(dir, testbed, testSetup)
	assert.ErrorContains(t, err, "the checksum of lte.txt")
}
