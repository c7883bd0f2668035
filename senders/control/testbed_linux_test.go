package control_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.org/flowbed/internal/testenv"
)

func TestTheExampleTestbedMeetsItsExpectations(t *testing.T) {
	testenv.Root(t)
	var table strings.Builder
	for range testenv.Attempts() {
		summary, err := runTestbed(t.Context(), t.TempDir())
		require.NoError(t, err)
		require.NoError(t, summary.WriteText(&table))
		if summary.Complete() {
			require.True(t, summary.Met(), table.String())
			return
		}
	}
	t.Fatalf("no study had all its runs ok:\n%s", &table)
}
