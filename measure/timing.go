package measure

import "time"

// Timing is one part's evidence on whether the machine kept up with it.
type Timing struct {
	Source     string        // "link air forward", "flow download"
	Lateness   *Histogram    // of each packet or timer against its schedule; may be nil
	HoldUps    *HoldUps      // when it was late; nil if that is not known
	PacketTime time.Duration // between its packets at its rate; 0 if it has none
	RoundTrip  time.Duration // the shortest empty round trip of a flow that it affects
	StrayDrops int64         // packets lost outside the model: socket buffers, backlog
	Faults     []string      // anything else that makes the figures wrong

	// Of a flow.
	Pairs  Pairs         // if it measures the gaps within them
	Lost   time.Duration // what a paced sender did not make good of its late wake-ups
	Length time.Duration // from its start to its end
	// Turnaround is what its two ends add to a round trip on average, from a
	// packet's arrival to the answer. It is 0 if the kernel answers, or nothing does.
	Turnaround time.Duration
	Path       []*Timing // the shaped directions on its round trip
	Window     float64   // the most packets that it may have in flight; 0 for no limit
	InFlight   float64   // the packets that it had in flight, on average

	// The rest is known only of links and their engines.
	Hops        int           // the shaped directions on that round trip, whose lateness adds up
	Handover    time.Duration // the kernel's mean time to take a packet, which begins where its lateness ends
	Spacing     time.Duration // the least gap between packets that a sender measures; 0 if none does
	QueueTime   time.Duration // how long a full queue takes to drain
	QueueDrops  int64
	Drops       *Drops        // when those were; nil if that is not known
	Packets     int64         // that were offered
	Utilisation float64       // 0 if it has no rate
	Busy        time.Duration // the time that an event loop spent on it
}

// Pairs says how the machine treated the pairs that a sender timed.
type Pairs struct {
	Count  int64
	Spoilt int64         // those that it held up, and that the sender therefore left out
	Waited time.Duration // the time in which the sender did nothing but replace them
}

// Fidelity is a run's verdict on itself.
type Fidelity struct {
	Trusted        bool     `json:"trusted"`
	Causes         []string `json:"causes,omitempty"`
	GivenUp        bool     `json:"given_up,omitempty"` // ended early, at a stall
	LatenessMedian *float64 `json:"lateness_median_s"`
	LatenessP99    *float64 `json:"lateness_p99_s"`
	LatenessMax    *float64 `json:"lateness_max_s"`
	StrayDrops     int64    `json:"stray_drops"`
	SpoiltPairs    int64    `json:"spoilt_pairs,omitempty"`
	LongestStall   *float64 `json:"longest_stall_s"`
	Steal          *float64 `json:"cpu_steal"` // a fraction of the run
}
