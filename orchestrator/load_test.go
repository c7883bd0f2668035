package orchestrator

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.org/flowbed/topology"
)

const traced = `
name: mine
nodes: [a, b]
links: [{between: [a, b], trace: traces/twelve}]
flows: [{from: a, to: b, sender: reno}]
`

func write(t *testing.T, path, text string) {
	t.Helper()
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o755))
	require.NoError(t, os.WriteFile(path, []byte(text), 0o644))
}

func TestPathsAreRelativeToTheFile(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "study/mine.yaml", traced)
	write(t, "study/traces/twelve", "1\n")
	write(t, "traces/twelve", "2\n")
	testbed, err := Load("study/mine.yaml", topology.Overrides{})
	require.NoError(t, err)
	assert.Equal(t, []uint32{1}, testbed.Plan(1).Links[0].Ways[0].Trace.Millis)
}

func TestAFileHidesABuiltInButAFolderDoesNot(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.Mkdir("quickstart", 0o755))
	testbed, err := Load("quickstart", topology.Overrides{})
	require.NoError(t, err)
	assert.Equal(t, "quickstart", testbed.Name)

	require.NoError(t, os.Remove("quickstart"))
	write(t, "quickstart", traced)
	write(t, "traces/twelve", "1\n")
	testbed, err = Load("quickstart", topology.Overrides{})
	require.NoError(t, err)
	assert.Equal(t, "mine", testbed.Name)
}

func TestAMissingTestbedGetsASuggestion(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "wireless.yaml", traced)
	for name, want := range map[string]string{
		"quikstart":      "did you mean quickstart?",
		"wireless":       "did you mean wireless.yaml?",
		"wirless.yaml":   "did you mean wireless.yaml?",
		"something-else": "`flowbed list`",
		".":              "it is a folder",
	} {
		_, err := Load(name, topology.Overrides{})
		assert.ErrorContains(t, err, want, name)
	}
}

func TestAHugeFileIsRefusedUnread(t *testing.T) {
	path := filepath.Join(t.TempDir(), "huge.yaml")
	write(t, path, "")
	require.NoError(t, os.Truncate(path, largestFile+1))
	_, err := Load(path, topology.Overrides{})
	assert.ErrorContains(t, err, "larger than the limit")
}

func TestAFolderIsNamedSafely(t *testing.T) {
	for name, want := range map[string]string{
		"veno-wireless": "veno-wireless", "../../etc": "etc", "<script> =1+1": "script-1-1", "…": "testbed", "Zürich 5G": "Zürich-5G",
	} {
		assert.Equal(t, want, folderName(name))
	}
}
