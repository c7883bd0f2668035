package trial

import (
	"math"

	"golang.org/x/sys/unix"

	"example.org/flowbed/topology"
)

// Descriptors is about how many files a run holds open: one for each
// namespace, a few for each flow, and the link engine's.
func Descriptors(plan *topology.Plan) int { return len(plan.Nodes) + 3*len(plan.Flows) + 8 }

// SpareDescriptors is how many the runs may take in all. The rest are for the
// result folder, the event loops and BPF.
func SpareDescriptors() int {
	const reserved = 64
	var limit unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_NOFILE, &limit) != nil {
		return math.MaxInt32
	}
	return int(min(limit.Cur, math.MaxInt32)) - reserved
}
