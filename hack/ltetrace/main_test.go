package main

import (
	"bytes"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.org/flowbed/testbeds"
)

func TestTheBuiltInTraceIsFresh(t *testing.T) {
	var trace bytes.Buffer
	require.NoError(t, write(&trace, defaults))
	builtIn, err := testbeds.ReadFile("lte.trace")
	require.NoError(t, err)
	require.True(t, bytes.Equal(builtIn, trace.Bytes()), "run: go run ./hack/ltetrace > testbeds/lte.trace")

	lines := strings.Fields(trace.String())
	require.Len(t, lines, 25_000, "10 Mbit/s for 30 s, in packets of 1500 bytes")
	require.Equal(t, "30000", lines[len(lines)-1])
}
