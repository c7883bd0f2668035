package window

import (
	"time"

	"example.org/flowbed/measure"
)

// veno is reno with Vegas's backlog as a witness: a loss without a backlog is
// taken to be random and costs less, and with a backlog the window grows slower.
type veno struct {
	reno
	estimator  backlog
	backlog    float64 // 0 until a round of additive increase has ended
	firstStart bool    // in the connection's first slow start, where it is plain Reno
	series     measure.Gauge

	beta              float64
	randomDecrease    float64
	congestedIncrease float64
	resetBaseRTT      bool
}

func (v *veno) congested() bool { return v.backlog >= v.beta }

func (v *veno) advanced(s *sender, a ack) {
	if v.recovering {
		if s.repairing() {
			return
		}
		v.endRecovery()
		v.estimator.newRound(s) // what was sent during recovery says nothing of the new window
	}
	if packets, ok := v.estimator.observe(s, a); ok && !v.slowStart() {
		v.backlog, v.firstStart = packets, false
		v.series.Add(a.at, packets)
	}
	if v.congested() {
		v.open(v.congestedIncrease)
	} else {
		v.open(v.increase)
	}
}

func (v *veno) duplicate(s *sender, a ack) {
	if s.repairing() || v.inflate() || a.duplicates != v.threshold {
		return
	}
	keep := v.randomDecrease
	if v.congested() || v.firstStart {
		keep = v.decrease
	}
	v.fastRetransmit(s, a, keep)
	v.forget(s)
}

func (v *veno) timedOut(s *sender, now time.Duration) {
	v.reno.timedOut(s, now)
	v.forget(s)
}

// forget starts the estimate afresh after a loss.
func (v *veno) forget(s *sender) {
	v.backlog, v.firstStart = 0, false
	v.estimator.newRound(s)
	if v.resetBaseRTT {
		v.estimator.baseRTT = 0
	}
}
