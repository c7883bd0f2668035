// Package tc shapes a network's links, with the kernel's netem or in user
// space. Both engines give a link the same meaning and report the same figures.
package tc

import (
	"fmt"
	"strings"
)

// Engine names a way of shaping links.
type Engine string

// The engines.
const (
	// Auto takes netem for each link that it can do exactly, and Userspace for
	// the others.
	Auto      Engine = "auto"
	Netem     Engine = "netem"
	Userspace Engine = "userspace"

	// none is what results say of a plain wire.
	none Engine = "none"
)

// ParseEngine reads an engine's name. No name means Auto.
func ParseEngine(name string) (Engine, error) {
	switch e := Engine(strings.ToLower(strings.TrimSpace(name))); e {
	case "":
		return Auto, nil
	case Auto, Netem, Userspace:
		return e, nil
	}
	return "", fmt.Errorf("unknown engine %q: use auto, netem or userspace", name)
}
