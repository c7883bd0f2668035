// Package nodes builds a plan's real network: a network namespace for each
// node, veth pairs for its links, addresses, routes and TCP settings.
//
// The namespaces have no names. Only this process's descriptors hold them, so
// the kernel frees everything when the process ends, however it ends.
package nodes

// Wiring says how a link's two nodes are joined.
type Wiring int

// The wirings. A link that is shaped passes through a hidden namespace, since
// a queue on the sender's own interface would push back on the socket instead
// of dropping.
const (
	// Direct is one veth pair from node to node.
	Direct Wiring = iota
	// Tapped is a veth pair from each node into a hidden namespace, where
	// packet sockets carry frames from one to the other.
	Tapped
	// Bridged is a veth pair from each node into a second hidden namespace,
	// where the caller joins them with the kernel's own devices.
	Bridged
)
