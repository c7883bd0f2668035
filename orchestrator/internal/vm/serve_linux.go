package vm

import (
	"context"
	"errors"
	"os"
	"path/filepath"

	"example.org/flowbed/internal/guest"
	"example.org/flowbed/orchestrator/internal/trial"
	"example.org/flowbed/topology"
)

// Opener makes the executor that does a testbed's runs inside a guest.
type Opener func(topology.Bundle, trial.Settings) (trial.Executor, error)

// Enter does the host's runs and never returns, if this process is the init of
// an executor's guest. Elsewhere it does nothing.
func Enter(open Opener) {
	guest.Enter(role, func(conn *guest.Conn) error {
		var s study
		if err := conn.Receive(&s); err != nil {
			return err
		}
		local, err := s.begin(open)
		if err != nil {
			// The host ends the guest once it has read this.
			return errors.Join(conn.Send(ready{Failure: failureOf(err)}), conn.Receive(&s))
		}
		for err = conn.Send(ready{Machine: local.Machine()}); err == nil; {
			err = serveJob(conn, local)
		}
		return err
	})
}

func (s study) begin(open Opener) (trial.Executor, error) {
	if err := errors.Join(os.MkdirAll(s.Dir, 0o755), os.Chdir(s.Dir), os.Setenv("PATH", s.Path)); err != nil {
		return nil, err
	}
	return open(s.Bundle, s.Settings)
}

func serveJob(conn *guest.Conn, local trial.Executor) error {
	var job trial.Job
	if err := conn.Receive(&job); err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "captures")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // it is in memory
	if job.CaptureDir != "" {
		job.CaptureDir = dir
	}
	outcome, failed := local.Execute(context.Background(), job)
	answer := done{Outcome: outcome, Failure: failureOf(failed)}
	captures, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	for _, c := range captures {
		answer.Captures = append(answer.Captures, c.Name())
	}
	if err := conn.Send(answer); err != nil {
		return err
	}
	for _, name := range answer.Captures {
		if err := sendFile(conn, filepath.Join(dir, name)); err != nil {
			return err
		}
	}
	return nil
}
