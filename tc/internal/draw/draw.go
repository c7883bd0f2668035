// Package draw gives links their random numbers. A draw is a function of the
// stream and an index, not of the draws before it, so that the nth packet meets
// the same number whatever else happened in the run.
package draw

// Stream is an endless table of independent uniform numbers.
type Stream uint64

// Fork returns a stream that is independent of s and of its other forks.
func (s Stream) Fork(label uint64) Stream {
	return Stream(mix(mix(uint64(s)) ^ mix(^label)))
}

// At returns the stream's nth number, in [0, 1).
func (s Stream) At(n int64) float64 {
	const golden = 0x9e3779b97f4a7c15
	return float64(mix(uint64(s)+uint64(n)*golden)>>11) / (1 << 53)
}

// mix is the output function of SplitMix64. The standard library's generators
// cannot be read at an index.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
