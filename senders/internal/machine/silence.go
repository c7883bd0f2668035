package machine

import (
	"fmt"
	"time"
)

const (
	// A sender gives up after this long without an answer, provided that it
	// has asked often enough. It is near the time that TCP gives a handshake,
	// and longer than the outages that a transport should ride out.
	patience = 2 * time.Minute
	minTries = 5

	// firstAnswer is the time, beyond a few round trips, that a peer has to
	// answer a first packet and then the packet sent again.
	firstAnswer = 1500 * time.Millisecond
)

// silence watches for a peer that does not answer.
type silence struct {
	peer      string
	roundTrip time.Duration

	answered bool          // ever
	since    time.Duration // when the first unanswered data was sent
	tries    int           // transmissions since then that were a second apart
	lastTry  time.Duration
}

func (s *silence) heard() { s.answered, s.tries = true, 0 }

func (s *silence) sent(now time.Duration, d Datagram) error {
	switch {
	case s.tries == 0 && (d.IsData() || d.Probe):
		s.since, s.lastTry, s.tries = now, now, 1
	case s.tries > 0 && now-s.lastTry >= time.Second:
		s.lastTry = now
		s.tries++
	}
	if s.tries >= minTries && now-s.since >= patience {
		return fmt.Errorf("gave up: no answer from %s for %s", s.peer, (now - s.since).Round(time.Second))
	}
	return nil
}

// ended judges a flow that is stopped. One that was never answered measured
// nothing about its sender, and must not pass for a goodput of 0.
func (s *silence) ended(now time.Duration) error {
	if s.answered || s.tries == 0 || now-s.since < firstAnswer+4*s.roundTrip {
		return nil
	}
	return fmt.Errorf("no answer from %s in the %s from the first packet to the end: every packet, or every acknowledgement, was lost",
		s.peer, (now - s.since).Round(100*time.Millisecond))
}
