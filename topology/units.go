package topology

import "time"

// Rate is bits per second.
type Rate float64

// Bytes is a number of bytes.
type Bytes int64

// Probability is a fraction from 0 to 1.
type Probability float64

// Time returns how long n bytes take at this rate; no time if it is unlimited.
func (r Rate) Time(n Bytes) time.Duration {
	if r <= 0 {
		return 0
	}
	return time.Duration(float64(n)*8/float64(r)*float64(time.Second) + 0.5)
}
