package senders

import (
	"example.org/flowbed/senders/internal/bpf"
	"example.org/flowbed/topology"
)

// Compile returns the BPF object for a sender's C file, so that it can be used
// where there is no compiler. An object is returned as it is.
func Compile(file topology.File) (topology.File, error) { return bpf.Compile(file) }
