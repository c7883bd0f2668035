package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestRewritingKeepsWhatWasNotMeasured(t *testing.T) {
	path := filepath.Join(t.TempDir(), "page.md")
	kept, stale, fresh, added := row{"a", "1", "1", true}, row{"b", "2", "3", false}, row{"b", "2", "2", true}, row{what: "c"}
	const head, foot = "# Title\n\n", "\nText.\n\n| b | another table |\n"
	require.NoError(t, os.WriteFile(path, []byte(head+table([]row{stale, kept})+foot), 0o644))
	require.NoError(t, rewrite(path, []row{added, fresh}))
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Equal(t, head+table([]row{fresh, kept, added})+foot, string(text))
}
