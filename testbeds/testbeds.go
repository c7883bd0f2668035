// Package testbeds holds the built-in testbed files.
package testbeds

import (
	"embed"
	"io/fs"
	"strings"
)

// The pattern takes the traces that lie beside the testbeds too.
//
//go:embed *.[^g]*
var files embed.FS

// Names returns the built-in testbeds' names, sorted.
func Names() []string {
	paths, _ := fs.Glob(files, "*.yaml") // fails only for a malformed pattern
	for i, p := range paths {
		paths[i] = strings.TrimSuffix(p, ".yaml")
	}
	return paths
}

// Source returns a built-in testbed's YAML, if there is one of that name.
func Source(name string) ([]byte, bool) {
	data, err := files.ReadFile(name + ".yaml")
	return data, err == nil
}

// ReadFile returns a file that a built-in testbed refers to.
func ReadFile(path string) ([]byte, error) { return files.ReadFile(path) }
