package testenv

import "time"

const (
	// A shared machine is busy in spells of minutes, which a fixed number of
	// short runs would not outlast.
	patience     = 8 * time.Minute
	longestPause = 5 * time.Second
)

// Attempts yields once for each attempt at a run that may judge itself
// untrusted. It pauses between them, and ends when the machine has been busy
// for too long. A test stops at the first trusted run, whatever its figures.
func Attempts() func(yield func() bool) {
	return func(yield func() bool) {
		started := time.Now()
		for n := 1; yield() && time.Since(started) < patience; n++ {
			time.Sleep(min(time.Duration(n)*100*time.Millisecond, longestPause))
		}
	}
}
