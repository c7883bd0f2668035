// Package senders runs a plan's flows: kernel TCP, transports over UDP, and
// other people's programs.
package senders

import "example.org/flowbed/topology"

// Catalogue returns the senders that a testbed can name, besides the kernel's
// other algorithms.
func Catalogue() []topology.SenderKind {
	return nil
}
