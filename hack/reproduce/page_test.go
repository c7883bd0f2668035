package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestOneSectionIsReplacedAndTheOthersKept(t *testing.T) {
	file := filepath.Join(t.TempDir(), "page.md")
	for _, s := range []section{{"b", tally{1, 1}, "old b"}, {"gone", tally{9}, "old gone"}, {"a", tally{2}, "old a"}} {
		require.NoError(t, updatePage(file, []string{"a", "b", "gone"}, s))
	}
	require.NoError(t, updatePage(file, []string{"a", "b"}, section{"a", tally{10, 0, 3}, "new a"}))
	page, err := os.ReadFile(file)
	require.NoError(t, err)
	assert.Contains(t, string(page), `| [a](#a) | 10 | | 3 | |
| [b](#b) | 1 | 1 | | |
| all | 11 | 1 | 3 | |

<!-- testbed a 10 0 3 0 -->
new a

<!-- testbed b 1 1 0 0 -->
old b
`)
	assert.NotContains(t, string(page), "gone")
}
