package orchestrator

import (
	"context"
	"fmt"
	"time"

	"golang.org/x/sys/unix"

	"example.org/flowbed/nodes"
	"example.org/flowbed/orchestrator/internal/schedule"
	"example.org/flowbed/orchestrator/internal/trial"
	"example.org/flowbed/orchestrator/internal/vm"
	"example.org/flowbed/topology"
)

func newExecutor(ctx context.Context, testbed *topology.Testbed, o Options) (trial.Executor, error) {
	settings := trial.Settings{Engine: string(o.Engine)}
	if o.VM != nil {
		return vm.New(ctx, testbed, settings, vm.Options{
			Kernel: o.VM.Kernel, Clock: o.VM.Clock, Guests: limits(testbed, o).Most, Log: o.Log,
		})
	}
	if room := roomForRuns(testbed); room > 0 && room < min(o.Jobs, testbed.Points()*testbed.Repeat) {
		return nil, &nodes.LackError{
			What:   fmt.Sprintf("out of file descriptors for --jobs %d: RLIMIT_NOFILE has room for %d at once", o.Jobs, room),
			Remedy: "raise it with `ulimit -n`, or lower --jobs",
		}
	}
	return trial.NewLocal(ctx, testbed, settings)
}

// roomForRuns is how many of a testbed's largest runs there are descriptors for.
func roomForRuns(testbed *topology.Testbed) int {
	descriptors := 1
	for point := 1; point <= testbed.Points(); point++ {
		descriptors = max(descriptors, trial.Descriptors(testbed.Plan(point)))
	}
	return trial.SpareDescriptors() / descriptors
}

func limits(testbed *topology.Testbed, o Options) schedule.Limits {
	switch {
	case o.Jobs > 0:
		return schedule.Limits{Most: o.Jobs, Fixed: true, Attempts: attempts}
	case o.VM != nil:
		return schedule.Limits{Most: vm.DefaultGuests(), Fixed: true, Attempts: attempts}
	}
	l := automaticLimits()
	l.Most = max(min(l.Most, roomForRuns(testbed)), 1)
	return l
}

// processorTime is what this process has taken. The kernel forwards a packet
// on the thread that sent it, so that work is in it too.
func processorTime() time.Duration {
	var usage unix.Rusage
	_ = unix.Getrusage(unix.RUSAGE_SELF, &usage) // cannot fail with these arguments
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
