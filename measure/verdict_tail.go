package measure

import "time"

// beyond returns how many durations were above a limit, and by how much in all.
func (h *Histogram) beyond(limit time.Duration) (count int64, excess time.Duration) {
	if h.Count() == 0 || h.max <= limit {
		return 0, 0
	}
	for i, octave := range h.octaves {
		if octave == nil {
			continue
		}
		for j, n := range octave {
			if d := min(bucketMiddle(i, j), h.max); n > 0 && d > limit {
				count += n
				excess += time.Duration(n) * (d - limit)
			}
		}
	}
	return count, excess
}
