package measure

import (
	"fmt"
	"math"
	"time"
)

// bursts asks whether a queue's drops are the link's own. Packets that were
// held up anywhere in the run arrive together, and those that were held for
// longer than this queue lasts do not fit into it. Half of that is enough, since
// a sender in slow start answers each late ACK with two packets.
func (t Timing) bursts(all []Timing) []string {
	if t.QueueDrops == 0 || t.PacketTime == 0 {
		return nil
	}
	room := max(t.QueueTime/2+t.PacketTime, meanFloor)
	var suspect int64
	for _, other := range all {
		if count, _ := other.Lateness.beyond(room); count > 0 {
			// One late timer can stand for many packets.
			suspect = max(suspect, count, int64((other.Lateness.Max()-room)/t.PacketTime))
		}
	}
	if suspect > 0 && t.Drops != nil {
		suspect = min(suspect, t.Drops.within(aftermaths(all, room)))
	}
	if float64(suspect) <= burstShare*float64(t.QueueDrops) {
		return nil
	}
	return []string{fmt.Sprintf("%d of its %d queue drops may come from bursts of packets that were over %v late",
		min(suspect, t.QueueDrops), t.QueueDrops, brief(room))}
}

// aftermaths returns the times in which a burst may reach a queue: two round
// trips through full queues from each hold-up beyond a limit.
func aftermaths(all []Timing, limit time.Duration) (spans []span) {
	var longest, queues time.Duration
	for _, t := range all {
		longest, queues = max(longest, t.RoundTrip), queues+t.QueueTime
	}
	for _, t := range all {
		switch {
		case t.HoldUps != nil:
			for s := range t.HoldUps.above(int64(limit)) {
				spans = append(spans, span{s.from, s.to + 2*(longest+queues)})
			}
		case t.Lateness.Count() > 0 && t.Lateness.Max() > limit:
			return []span{{0, math.MaxInt64}}
		}
	}
	return spans
}
