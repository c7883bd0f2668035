package orchestrator

import (
	"time"

	"example.org/flowbed/internal/reactor"
	"example.org/flowbed/orchestrator/internal/schedule"
	"example.org/flowbed/topology"
)

const (
	// attempts is how often a run is tried while it is untrusted.
	attempts = 3
	// mostPerCore bounds the runs at once, however light they are.
	mostPerCore = 64
	// loadPerCore is how busy the runs may keep the machine. Packets wait for
	// one another well before a core is full.
	loadPerCore schedule.Load = 0.4
)

// automaticLimits is where a study starts from when it is not told its jobs.
func automaticLimits() schedule.Limits {
	cores := reactor.Cores()
	return schedule.Limits{Most: mostPerCore * cores, Target: loadPerCore * schedule.Load(cores), Attempts: attempts}
}

// Estimate guesses how long a study takes on this machine, with the number of
// jobs left to it, if no run ends early or has to be done again.
func Estimate(testbed *topology.Testbed) time.Duration {
	points := pointJobs(testbed)
	jobs := make([]schedule.Job, 0, len(points)*testbed.Repeat)
	for range testbed.Repeat {
		jobs = append(jobs, points...)
	}
	return schedule.Length(jobs, automaticLimits())
}

// pointJobs returns a job for each point, with its load and its length.
func pointJobs(testbed *topology.Testbed) []schedule.Job {
	jobs := make([]schedule.Job, testbed.Points())
	for i := range jobs {
		plan := testbed.Plan(i + 1)
		jobs[i] = schedule.Job{Point: i + 1, Load: schedule.Estimate(plan), Length: plan.Duration}
	}
	return jobs
}
