package trial

import (
	"context"
	"errors"
	"time"

	"example.org/flowbed/measure"
	"example.org/flowbed/results"
	"example.org/flowbed/senders"
	"example.org/flowbed/tc"
	"example.org/flowbed/topology"
)

// building lets one run build its network at a time. The kernel has one lock
// for that work anyway, and this leaves the other cores to the runs under way.
var building = make(chan struct{}, 1)

// lead is the time from the last preparation to the start of the run, in which
// each flow's goroutine gets ready.
func lead(plan *topology.Plan) time.Duration {
	return 20*time.Millisecond + time.Duration(len(plan.Flows))*100*time.Microsecond
}

func (l *local) Execute(ctx context.Context, job Job) (Outcome, error) {
	plan := l.testbed.Plan(job.Point)
	out := Outcome{Run: results.Run{
		Format: results.Format, Point: job.Point, Params: plan.Params,
		Repeat: job.Repeat, Attempt: job.Attempt, Seed: plan.Seed, Started: time.Now().UTC().Truncate(time.Millisecond),
	}}
	err := l.run(ctx, plan, job, &out)
	switch run := &out.Run; {
	case errors.Is(err, errCutShort):
		run.Status = results.Interrupted
	case err != nil:
		run.Status, run.Error = results.Failed, err.Error()
	case !run.Fidelity.Trusted:
		run.Status = results.Untrusted
	default:
		run.Status = results.OK
	}
	return out, nil
}

var errCutShort = errors.New("the run was cut short")

func (l *local) run(ctx context.Context, plan *topology.Plan, job Job, out *Outcome) (err error) {
	bed, traffic, err := l.open(ctx, plan, job)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, traffic.Close(), bed.Close()) }()

	watch := measure.WatchHost()
	epoch := time.Now().Add(lead(plan))
	bed.Links.Start(epoch)
	flows, end, flowErr := traffic.Run(ctx, epoch)
	interrupted := ctx.Err() != nil
	links, linkErr := bed.Links.Stop(end)
	out.record(plan, flows, links, watch.Stop())
	if interrupted {
		return errCutShort
	}
	return errors.Join(flowErr, linkErr)
}

func (l *local) open(ctx context.Context, plan *topology.Plan, job Job) (*Bed, *senders.Traffic, error) {
	select {
	case building <- struct{}{}:
		defer func() { <-building }()
	case <-ctx.Done():
		return nil, nil, errCutShort
	}
	bed, err := Build(plan, l.engine, tc.Options{Repeat: job.Repeat, CaptureDir: job.CaptureDir})
	if err != nil {
		return nil, nil, err
	}
	traffic, err := l.senders.Open(bed.Network, job.Repeat)
	if err != nil {
		return nil, nil, errors.Join(err, bed.Close())
	}
	return bed, traffic, nil
}
