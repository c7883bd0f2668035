package window

import (
	"time"

	"example.org/flowbed/senders/internal/reliable"
	"example.org/flowbed/senders/internal/rto"
)

// timer is a way of choosing the retransmission timeout.
type timer interface {
	sent(t reliable.Transmission)
	acked(at time.Duration, f reliable.Feedback)
	expired()
	timeout() time.Duration
	// expiry is asked whenever the oldest packet changes or is sent.
	expiry(now time.Duration) time.Duration
}

// karnTimer times one packet at a time, and none across a retransmission.
// Every ACK of new data sets it afresh.
type karnTimer struct {
	rto    rto.Timer
	timing bool
	timed  reliable.Transmission
}

func (k *karnTimer) sent(t reliable.Transmission) {
	if t.Try > 0 {
		k.timing = false
	} else if !k.timing {
		k.timing, k.timed = true, t
	}
}

func (k *karnTimer) acked(at time.Duration, f reliable.Feedback) {
	if k.timing && f.Next > k.timed.Seq {
		k.timing = false
		k.rto.Sample(k.timed.At, at)
	}
}

func (k *karnTimer) expired()               { k.rto.Backoff() }
func (k *karnTimer) timeout() time.Duration { return k.rto.Timeout() }

func (k *karnTimer) expiry(now time.Duration) time.Duration { return k.rto.Expiry(now) }

// genericTimer is TCP's from before Jacobson and Karn: a multiple of the mean
// round trip, fixed for each packet when it is sent, with no back-off. A resent
// packet's round trip runs from its first transmission. A packet behind a hole
// cannot be acknowledged, so its timer counts only once it is the oldest.
type genericTimer struct {
	initial, least, most time.Duration
	factor, gain         float64
	mean                 float64 // in nanoseconds; 0 before the first sample
	outstanding          reliable.Ring[packetTimer]
}

type packetTimer struct{ firstSent, expiry time.Duration }

func (g *genericTimer) sent(t reliable.Transmission) {
	if expiry := t.At + g.timeout(); t.Try == 0 {
		g.outstanding.Push(packetTimer{t.At, expiry})
	} else {
		g.outstanding.At(0).expiry = expiry
	}
}

func (*genericTimer) expired() {}

func (g *genericTimer) acked(at time.Duration, f reliable.Feedback) {
	rtt := float64(at - g.outstanding.At(0).firstSent)
	for range f.Acked {
		g.outstanding.Pop()
	}
	if g.mean == 0 {
		g.mean = rtt
	} else {
		g.mean += g.gain * (rtt - g.mean)
	}
}

func (g *genericTimer) timeout() time.Duration {
	d := g.initial
	if g.mean > 0 {
		d = time.Duration(g.factor * g.mean)
	}
	return min(max(d, g.least), g.most)
}

func (g *genericTimer) expiry(now time.Duration) time.Duration {
	return max(g.outstanding.At(0).expiry, now)
}
