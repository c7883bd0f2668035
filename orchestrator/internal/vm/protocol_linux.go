package vm

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"example.org/flowbed/internal/guest"
	"example.org/flowbed/internal/guest/kernel"
	"example.org/flowbed/nodes"
	"example.org/flowbed/orchestrator/internal/trial"
	"example.org/flowbed/results"
	"example.org/flowbed/topology"
)

// role is what these guests are booted for.
const role guest.Role = "runs"

// The host sends a study and the guest answers ready. Then, any number of
// times, the host sends a trial.Job, and the guest answers done and sends a
// stream for each capture.
type (
	study struct {
		Bundle   topology.Bundle
		Settings trial.Settings
		// Dir and Path are the host's, so that a command finds its files.
		Dir, Path string
	}
	ready struct {
		Machine results.Machine
		Failure *failure
	}
	done struct {
		Outcome  trial.Outcome
		Captures []string
		Failure  *failure
	}
)

// failure is an error on its way out of a guest.
type failure struct {
	Text, Remedy string
	Lack         bool
}

func failureOf(err error) *failure {
	if err == nil {
		return nil
	}
	lack, ok := errors.AsType[*nodes.LackError](err)
	if !ok {
		return &failure{Text: err.Error()}
	}
	f := &failure{Text: strings.Replace(err.Error(), ": "+lack.Remedy, "", 1), Remedy: lack.Remedy, Lack: true}
	if lack.Remedy == "" {
		f.Text = err.Error()
	}
	// What mends a host is no use to someone who has a guest already.
	if strings.Contains(f.Remedy, "--vm") || strings.Contains(f.Remedy, "sudo") {
		f.Remedy = "this is the guest's kernel, " + kernel.Running() + "; --vm-kernel chooses another"
	}
	return f
}

func (f *failure) err() error {
	switch {
	case f == nil:
		return nil
	case f.Lack:
		return &nodes.LackError{What: f.Text, Remedy: f.Remedy}
	}
	return errors.New(f.Text)
}

func sendFile(conn *guest.Conn, path string) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close() //nolint:errcheck // only read
	return conn.SendStream(f)
}

func receiveFile(conn *guest.Conn, dir, name string) error {
	if dir == "" || !filepath.IsLocal(name) {
		return errors.Join(fmt.Errorf("the guest sent a capture that was not asked for: %q", name), conn.ReceiveStream(io.Discard))
	}
	f, err := os.Create(filepath.Join(dir, name))
	if err != nil {
		return err
	}
	return errors.Join(conn.ReceiveStream(f), f.Close())
}
