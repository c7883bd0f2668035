package text

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestTextStaysText(t *testing.T) {
	assert.Equal(t, "a b\uFFFD[2J\uFFFD", Line("a\nb\x1b[2J\u202e"))
	assert.Equal(t, `'it'\''s $x'`, Shell("it's $x"))
	assert.Equal(t, "loss=0.1%,1%", Shell("loss=0.1%,1%"))
	assert.Equal(t, `&lt;b&gt;\[a\](b)\|`, Markdown("<b>[a](b)|"))
	for _, formula := range []string{"=1+1", "+1", "-1", "@A1", " =1"} {
		assert.Equal(t, "'"+formula, Cell(formula))
	}
}

func TestFileNamesStayInTheirFolderAndApart(t *testing.T) {
	awkward := rapid.SampledFrom([]string{"", "..", "../x", "a/b", "A", "a", "2-a", "con", "NUL.txt", "-rf"})
	rapid.Check(t, func(t *rapid.T) {
		var names FileNames
		seen := map[string]bool{}
		for _, s := range rapid.SliceOf(rapid.OneOf(awkward, rapid.String())).Draw(t, "names") {
			name := strings.ToLower(names.For(s))
			require.Regexp(t, `^[a-z0-9_][a-z0-9_.-]*$`, name)
			require.True(t, filepath.IsLocal(name) && !seen[name], name)
			seen[name] = true
		}
	})
}

func TestColumnsLineUpUnderWideLetters(t *testing.T) {
	var out strings.Builder
	require.NoError(t, WriteTerminal(&out, []Section{{Table: Table{
		{Title: "name", Cells: []string{"東京", "rio"}},
		{Title: "n", Right: true, Cells: []string{"10", "7"}, Margins: []string{"±1", "±12"}},
	}}}))
	assert.Equal(t, "name       n\n----  ------\n東京  10 ±1\nrio    7 ±12\n", out.String())
}
