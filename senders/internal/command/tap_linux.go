package command

import (
	"encoding/binary"
	"errors"
	"fmt"
	"net/netip"
	"time"

	"github.com/gopacket/gopacket/afpacket"
	"golang.org/x/net/bpf"

	"example.org/flowbed/nodes"
)

// handOver is how long the kernel may keep a packet from the tap's reader.
const handOver = 8 * time.Millisecond

// tap sees the packets from one node that reach another, whatever program
// sends them. It needs no privilege beyond the namespace.
type tap struct{ ring *afpacket.TPacket }

func openTap(space *nodes.Namespace, from, to netip.Addr) (*tap, error) {
	word := func(a netip.Addr) uint32 { return binary.BigEndian.Uint32(a.AsSlice()) }
	filter, err := bpf.Assemble([]bpf.Instruction{
		bpf.LoadAbsolute{Off: 12, Size: 4},
		bpf.JumpIf{Val: word(from), SkipFalse: 3},
		bpf.LoadAbsolute{Off: 16, Size: 4},
		bpf.JumpIf{Val: word(to), SkipFalse: 1},
		bpf.RetConstant{Val: snapLength},
		bpf.RetConstant{Val: 0},
	})
	if err != nil {
		return nil, err
	}
	t := &tap{}
	err = space.Do(func() (err error) {
		t.ring, err = afpacket.NewTPacket(afpacket.SocketDgram, afpacket.TPacketVersion3,
			afpacket.OptBlockSize(64<<10), afpacket.OptNumBlocks(64),
			afpacket.OptBlockTimeout(handOver), afpacket.OptPollTimeout(0))
		return err
	})
	if err == nil {
		err = t.ring.SetBPF(filter)
	}
	if err != nil {
		t.close()
		return nil, fmt.Errorf("tapping the receiver: %w", err)
	}
	return t, nil
}

// read hands over the packets that are waiting.
func (t *tap) read(epoch time.Time, take func(at time.Duration, packet []byte)) error {
	// The kernel stamps packets by the wall clock, which may have been set.
	now := time.Now()
	wall, elapsed := now.Round(0), now.Sub(epoch)
	for {
		packet, info, err := t.ring.ZeroCopyReadPacketData()
		if errors.Is(err, afpacket.ErrTimeout) {
			return nil
		} else if err != nil {
			return fmt.Errorf("reading the tap: %w", err)
		}
		take(elapsed+info.Timestamp.Sub(wall), packet)
		if info.Timestamp.After(wall) {
			return nil // a flood must not keep the reader for ever
		}
	}
}

func (t *tap) missed() (uint, error) {
	_, stats, err := t.ring.SocketStats()
	return stats.Drops(), err
}

func (t *tap) close() {
	if t.ring != nil {
		t.ring.Close()
	}
}
