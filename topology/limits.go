package topology

// The limits of a testbed, all far above real use. Those of the file's form
// are in internal/document.
const (
	maxNodes      = 5_000
	maxLinks      = 10_000
	maxFlows      = 10_000  // of a point, with count expanded
	maxChanges    = 100_000 // of a point, with repeating events unrolled
	maxHops       = 255     // an IP packet's greatest time to live
	maxNameLength = 255
	maxPoints     = 10_000
	maxRuns       = 1_000_000
	maxWork       = 10_000_000 // values, flows and changes, summed over the points
	maxFileBytes  = 64 << 20   // of all the traces and BPF files together
	maxProblems   = 100
)
