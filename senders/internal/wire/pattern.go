package wire

import (
	"bytes"
	"math/rand/v2"
	"sync"

	"example.org/flowbed/topology"
)

// period divides 2^32, so the low bits of an offset are enough to verify by.
const period = 1 << 16

// noise is one period of every stream, and enough of the next for one packet.
var noise = sync.OnceValue(func() []byte {
	b := make([]byte, period, period+topology.MTU)
	r := rand.New(rand.NewPCG(0x666c6f77, 0x626564))
	for i := range b {
		b[i] = byte(r.Uint32())
	}
	return append(b, b[:topology.MTU]...)
})

// Pattern is the content of one flow's stream, which both ends can work out.
// Make one from the flow's seed: Pattern(seed).
type Pattern uint64

// Fill writes the stream's bytes from offset on into b, of at most the MTU.
func (p Pattern) Fill(b []byte, offset topology.Bytes) { copy(b, p.at(offset, len(b))) }

// Verify reports whether b is the stream's bytes from offset on.
func (p Pattern) Verify(b []byte, offset topology.Bytes) bool {
	return len(b) <= int(topology.MTU) && bytes.Equal(b, p.at(offset, len(b)))
}

func (p Pattern) at(offset topology.Bytes, n int) []byte {
	return noise()[(uint64(p)+uint64(offset))%period:][:n]
}
