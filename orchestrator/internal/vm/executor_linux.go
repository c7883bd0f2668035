// Package vm does runs in QEMU guests, each of which has a copy of this program
// as its init and does one run at a time.
package vm

import (
	"context"
	"errors"
	"fmt"
	"time"

	"golang.org/x/sys/unix"

	"example.org/flowbed/internal/guest"
	"example.org/flowbed/internal/reactor"
	"example.org/flowbed/measure"
	"example.org/flowbed/nodes"
	"example.org/flowbed/orchestrator/internal/trial"
	"example.org/flowbed/results"
	"example.org/flowbed/topology"
)

// Options is how guests are started.
type Options struct {
	Kernel string       // an image, a .deb or a folder; "" finds or fetches one
	Clock  string       // "icount", the default, or "kvm"
	Guests int          // the most at once; 0 is DefaultGuests
	Log    func(string) // if not nil, is told of slow steps
}

// DefaultGuests returns how many guests this machine holds: one for each core,
// as far as half of its memory goes.
func DefaultGuests() int {
	const typicalUse = 512 << 20
	guests := reactor.Cores()
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) == nil {
		guests = min(guests, int(uint64(info.Totalram)*uint64(info.Unit)/2/typicalUse)) //nolint:unconvert // narrower on 32 bits
	}
	return max(guests, 1)
}

type executor struct {
	testbed *topology.Testbed
	study   study
	image   *guest.Image
	machine results.Machine
	// A place is taken from places for each run. Guests are booted only when
	// none is idle.
	places chan struct{}
	idle   chan *guest.Guest
}

// New boots a first guest, and has it check that it can run the testbed.
func New(ctx context.Context, testbed *topology.Testbed, settings trial.Settings, o Options) (trial.Executor, error) {
	if o.Guests <= 0 {
		o.Guests = DefaultGuests()
	}
	e := &executor{testbed: testbed, places: make(chan struct{}, o.Guests), idle: make(chan *guest.Guest, o.Guests)}
	var files guest.Files
	var err error
	if e.study, files, err = pack(testbed, settings); err != nil {
		return nil, err
	}
	e.image, err = guest.NewImage(ctx, guest.Config{Role: role, Kernel: o.Kernel, Clock: guest.Clock(o.Clock), Files: files, Log: o.Log})
	if err != nil {
		return nil, err
	}
	if o.Log != nil {
		o.Log("booting a guest on Linux " + e.image.Release())
	}
	first, machine, err := e.boot(ctx)
	if err != nil {
		_ = e.image.Close()
		return nil, cannotStart(err)
	}
	e.machine = machine
	e.machine.VM = string(e.image.Clock())
	e.idle <- first
	return e, nil
}

func (e *executor) boot(ctx context.Context) (*guest.Guest, results.Machine, error) {
	g, err := e.image.Boot()
	if err != nil {
		return nil, results.Machine{}, err
	}
	var answer ready
	err = g.Talk(ctx, func(conn *guest.Conn) error {
		if err := conn.Send(e.study); err != nil {
			return err
		}
		if err := conn.Receive(&answer); err != nil {
			return err
		}
		return answer.Failure.err()
	})
	return g, answer.Machine, err
}

func (e *executor) Machine() results.Machine { return e.machine }

func (e *executor) Execute(ctx context.Context, job trial.Job) (trial.Outcome, error) {
	started := time.Now()
	outcome, err := e.execute(ctx, job)
	switch {
	case err != nil && ctx.Err() != nil:
		outcome = e.interrupted(job)
	case err != nil:
		return trial.Outcome{}, fmt.Errorf("point %d, repeat %d: %w", job.Point, job.Repeat, err)
	}
	outcome.Run.Started = started.UTC().Truncate(time.Millisecond) // a guest's calendar runs at its own pace
	return outcome, nil
}

func (e *executor) execute(ctx context.Context, job trial.Job) (trial.Outcome, error) {
	select {
	case e.places <- struct{}{}:
		defer func() { <-e.places }()
	case <-ctx.Done():
		return trial.Outcome{}, ctx.Err()
	}
	var g *guest.Guest
	var err error
	select {
	case g = <-e.idle:
	default:
		if g, _, err = e.boot(ctx); err != nil {
			return trial.Outcome{}, err
		}
	}
	var answer done
	err = g.Talk(ctx, func(conn *guest.Conn) error {
		if err := conn.Send(job); err != nil {
			return err
		}
		if err := conn.Receive(&answer); err != nil {
			return err
		}
		for _, name := range answer.Captures {
			if err := receiveFile(conn, job.CaptureDir, name); err != nil {
				return err
			}
		}
		return answer.Failure.err()
	})
	if err == nil {
		e.idle <- g
	}
	return answer.Outcome, err
}

// interrupted is the record of a run whose guest was ended under it.
func (e *executor) interrupted(job trial.Job) trial.Outcome {
	plan := e.testbed.Plan(job.Point)
	return trial.Outcome{Run: results.Run{
		Format: results.Format, Point: job.Point, Params: plan.Params, Repeat: job.Repeat, Attempt: job.Attempt,
		Seed: plan.Seed, Status: results.Interrupted, Flows: []measure.Flow{}, Links: []measure.Link{},
	}}
}

// Close ends the guests. No run may be under way.
func (e *executor) Close() error {
	for len(e.idle) > 0 {
		(<-e.idle).Close()
	}
	return e.image.Close()
}

// cannotStart makes a guest that is lost before any run a lack of this machine.
func cannotStart(err error) error {
	if errors.Is(err, guest.ErrLost) {
		return &nodes.LackError{What: err.Error()}
	}
	return err
}
