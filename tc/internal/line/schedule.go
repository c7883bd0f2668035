package line

import (
	"slices"
	"time"
)

// schedule is a trace repeated for ever, with its opportunities numbered from 0.
type schedule struct {
	millis []uint32 // shared between runs, and never written
	origin time.Duration
}

func (s *schedule) period() int64 { return int64(s.millis[len(s.millis)-1]) }

// count returns the number of opportunities at or before a time.
func (s *schedule) count(at time.Duration) int64 {
	ms := int64((at - s.origin) / time.Millisecond)
	within, _ := slices.BinarySearch(s.millis, uint32(ms%s.period())+1)
	return ms/s.period()*int64(len(s.millis)) + int64(within)
}

// time returns when the kth opportunity comes.
func (s *schedule) time(k int64) time.Duration {
	n := int64(len(s.millis))
	return s.origin + time.Duration(k/n*s.period()+int64(s.millis[k%n]))*time.Millisecond
}
