package orchestrator

import (
	"context"
	"fmt"
	"io/fs"

	"example.org/flowbed/internal/privilege"
	"example.org/flowbed/orchestrator/internal/trial"
	"example.org/flowbed/orchestrator/internal/vm"
	"example.org/flowbed/topology"
)

func enter() { vm.Enter(openBundle) }

func unshare() error { return privilege.Unshare() }

// openBundle reads a testbed again in a guest, where its files are not.
func openBundle(b topology.Bundle, settings trial.Settings) (trial.Executor, error) {
	testbed, err := parse(b.Path, b.Source, b.Overrides, func(name string) ([]byte, error) {
		data, ok := b.Files[name]
		if !ok {
			return nil, fmt.Errorf("%s: %w", name, fs.ErrNotExist)
		}
		return data, nil
	})
	if err != nil {
		return nil, err
	}
	return trial.NewLocal(context.Background(), testbed, settings)
}
