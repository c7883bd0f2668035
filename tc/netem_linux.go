package tc

import (
	"example.org/flowbed/nodes"
	"example.org/flowbed/topology"
)

func checkNetem(topology.Link, bool) error {
	return &nodes.LackError{What: "this build has no netem engine", Remedy: "use --engine userspace"}
}

func openNetem(*nodes.Network, []int, int) (shaper, error) {
	return nil, checkNetem(topology.Link{}, false)
}
