package guest

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"sync"
)

// A frame is a kind, a length and that many bytes.
const (
	frameBeat    = 'b' // the guest is alive
	frameMessage = 'm' // JSON; gob would turn a pointer to 0 into nil
	frameChunk   = 'c' // a part of a stream; an empty one ends it

	maxFrame = 1 << 30
)

// Conn is one end of the channel between a host and its guest. One goroutine
// at a time may use it.
type Conn struct {
	rw      io.ReadWriter
	writing sync.Mutex // beats come from a goroutine of their own
	heard   func()     // if not nil, is told of each frame
}

// Send sends a message.
func (c *Conn) Send(message any) error {
	data, err := json.Marshal(message)
	if err != nil {
		return err
	}
	return c.write(frameMessage, data)
}

// Receive reads the next message into what message points to.
func (c *Conn) Receive(message any) error {
	data, err := c.read(frameMessage)
	if err != nil {
		return err
	}
	return json.Unmarshal(data, message)
}

// SendStream sends all of r, as it comes.
func (c *Conn) SendStream(r io.Reader) error {
	buffer := make([]byte, 1<<16)
	for {
		n, err := r.Read(buffer)
		if n > 0 {
			if err := c.write(frameChunk, buffer[:n]); err != nil {
				return err
			}
		}
		if errors.Is(err, io.EOF) {
			return c.write(frameChunk, nil)
		} else if err != nil {
			return err
		}
	}
}

// ReceiveStream copies what one SendStream sent to w.
func (c *Conn) ReceiveStream(w io.Writer) error {
	for {
		data, err := c.read(frameChunk)
		if err != nil || len(data) == 0 {
			return err
		}
		if _, err := w.Write(data); err != nil {
			return err
		}
	}
}

// brokenError is a failure of the channel itself: the other end has gone.
type brokenError struct{ error }

func (c *Conn) write(kind byte, data []byte) error {
	frame := binary.BigEndian.AppendUint32([]byte{kind}, uint32(len(data)))
	c.writing.Lock()
	defer c.writing.Unlock()
	if _, err := c.rw.Write(append(frame, data...)); err != nil {
		return brokenError{err}
	}
	return nil
}

// read returns the next frame that is not a beat.
func (c *Conn) read(want byte) ([]byte, error) {
	for {
		var header [5]byte
		if _, err := io.ReadFull(c.rw, header[:]); err != nil {
			return nil, brokenError{err}
		}
		if c.heard != nil {
			c.heard()
		}
		kind, size := header[0], binary.BigEndian.Uint32(header[1:])
		if kind == frameBeat {
			continue
		}
		if kind != want || size > maxFrame {
			return nil, fmt.Errorf("the channel to the guest is out of step: got %d bytes of kind %q, not of kind %q", size, kind, want)
		}
		data := make([]byte, size)
		if _, err := io.ReadFull(c.rw, data); err != nil {
			return nil, brokenError{err}
		}
		return data, nil
	}
}
