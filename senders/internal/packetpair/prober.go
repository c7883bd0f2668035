package packetpair

import (
	"time"

	"example.org/flowbed/senders/internal/reliable"
)

// shortestGap keeps the rate finite where nothing spaces a pair.
const shortestGap = 100 * time.Nanosecond

// prober turns ACKs into what is known of the path. Times are in seconds.
type prober struct {
	estimator  estimator
	atReceiver bool

	propagation float64 // the RTT of the first packet that was answered
	rtt         float64 // the latest
	service     float64 // of a full packet at the bottleneck; 0 until measured
	alpha       float64

	last   reliable.Transmission // the latest to be answered
	lastAt time.Duration
}

// ack takes the answer to a transmission, and reports whether it completed a
// measurement of the service time.
func (p *prober) ack(at time.Duration, f reliable.Feedback, as role) bool {
	p.rtt = max(f.RTT, shortestGap).Seconds()
	if p.propagation == 0 {
		p.propagation = p.rtt
	}
	gap := f.Gap
	if !p.atReceiver {
		gap = -1
		if p.lastAt > 0 && p.last.Serial == f.Answers.Serial-1 {
			gap = at - p.lastAt
		}
	}
	p.last, p.lastAt = f.Answers, at
	if as != second || gap < 0 {
		return false
	}
	observed := max(gap, shortestGap).Seconds()
	if p.service > 0 {
		p.alpha = p.estimator.alpha(p.service, observed)
	}
	p.service = blend(p.alpha, p.service, observed)
	return true
}
