package demand

import (
	"time"

	"example.org/flowbed/topology"
)

const (
	// absence is how long the reader of a ring may be away with nothing lost.
	absence = 50 * time.Millisecond

	leastFrames = 256
	mostFrames  = 32 << 10
)

// Traffic is the most that a plan's flows put on its links.
type Traffic struct {
	Rate   topology.Rate // of the fastest flow
	Frames int           // that may have to wait at once for their reader
	Held   int           // full packets that the links may hold at once
}

// Of returns a plan's traffic.
func Of(plan *topology.Plan) Traffic {
	peaks := make([][2]Peak, len(plan.Links))
	for i, link := range plan.Links {
		peaks[i] = [2]Peak{PeakOf(link.Ways[0]), PeakOf(link.Ways[1])}
	}
	// Flows of one kind on one path share its capacity.
	type kind struct {
		from, to int
		size     topology.Bytes
	}
	var t Traffic
	var frames, held float64
	seen := map[kind]bool{}
	for _, f := range plan.Flows {
		size := float64(max(f.PacketSize, 1))
		frames += float64(max(f.Window, plan.TCP.InitialWindow)) + 2*float64(f.Rate)/8*absence.Seconds()/size
		t.Rate = max(t.Rate, f.Rate)
		if k := (kind{f.From, f.To, f.PacketSize}); f.Rate == 0 && !seen[k] {
			seen[k] = true
			path, hops := along(plan, peaks, plan.Path(f.From, f.To))
			t.Rate = max(t.Rate, path.Rate)
			// Every hop sees the data and its ACKs, and one ACK can let a whole
			// window go, which slow start may have made twice too large.
			flowing := 2 * float64(hops) * float64(path.Rate) / 8 * absence.Seconds()
			window := float64(path.Rate)/8*path.Delay.Seconds() + float64(path.Queue)
			held += window / float64(topology.MTU)
			frames += (flowing + 2*window) / size
		}
	}
	t.Frames, t.Held = int(min(max(frames, leastFrames), mostFrames)), int(min(held, mostFrames))
	return t
}

// along returns a path's narrowest rate, its round trip and its queues, and how
// many of its hops are shaped, which counts as at least one.
func along(plan *topology.Plan, peaks [][2]Peak, path []topology.Hop) (total Peak, shaped int) {
	total.Rate = -1
	for _, hop := range path {
		if !plan.Links[hop.Link].Shaped {
			continue
		}
		shaped++
		out, back := peaks[hop.Link][hop.Way], peaks[hop.Link][1-hop.Way]
		if total.Rate < 0 || out.Rate < total.Rate {
			total.Rate = out.Rate
		}
		total.Delay += out.Delay + back.Delay
		total.Queue += out.Queue
	}
	if shaped == 0 {
		return Peak{Rate: Unlimited}, 1
	}
	return total, shaped
}
