// Package latemark lets a packet carry how long the machine has held it up, so
// that a sender which times its packets can tell the network's doing from the
// machine's. The mark is a code point of the IP header's TOS byte, from the
// pool that RFC 2474 leaves for local use, and so it adds no byte to a packet.
package latemark

import (
	"math/bits"
	"time"
)

// Least is the shortest hold-up that a mark tells from none. Each further
// level is twice the one before.
const Least = 100 * time.Microsecond

// TOS is the byte: four bits of level, two that name the pool, and the ECN bits.
type TOS uint8

// Punctual starts a mark. Nothing is noted in a packet that was sent without one.
const Punctual TOS = 0b0000_11_00

const (
	levelShift = 4
	topLevel   = 1<<(8-levelShift) - 1
)

// Marked reports whether the byte is a mark.
func (t TOS) Marked() bool { return t&Punctual == Punctual }

// Note returns the byte with a hold-up in it, if that is the longest so far.
func (t TOS) Note(late time.Duration) TOS {
	if !t.Marked() || late < Least {
		return t
	}
	level := TOS(min(bits.Len64(uint64(late/Least)), topLevel))
	return max(t, level<<levelShift|t&(1<<levelShift-1))
}

// Late returns the longest hold-up that was noted, rounded down to a level.
func (t TOS) Late() time.Duration {
	level := t >> levelShift
	if !t.Marked() || level == 0 {
		return 0
	}
	return Least << (level - 1)
}
