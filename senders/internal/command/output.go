// Package command runs other people's programs as senders, and measures them
// from outside.
package command

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
)

// keptOutput is how much of each end of a long output is kept.
const keptOutput = 1 << 20

// output keeps what a program writes, in bounded memory.
type output struct {
	head, tail []byte
	total      int
}

func (o *output) Write(b []byte) (int, error) {
	n := min(len(b), keptOutput-len(o.head))
	o.head, o.tail = append(o.head, b[:n]...), append(o.tail, b[n:]...)
	if len(o.tail) > 2*keptOutput {
		o.tail = append(o.tail[:0], o.tail[len(o.tail)-keptOutput:]...)
	}
	o.total += len(b)
	return len(b), nil
}

func (o *output) bytes() []byte {
	tail := o.tail[max(len(o.tail)-keptOutput, 0):]
	var gap []byte
	if n := o.total - len(o.head) - len(tail); n > 0 {
		gap = fmt.Appendf(nil, "\n[flowbed left out %d bytes]\n", n)
	}
	return slices.Concat(o.head, gap, tail)
}

// lastWords returns the end of the output, as one short line.
func (o *output) lastWords() string {
	text := bytes.TrimSpace(o.bytes())
	lines := strings.Split(string(text[max(len(text)-400, 0):]), "\n")
	return strings.Join(strings.Fields(strings.ToValidUTF8(strings.Join(lines[max(len(lines)-3, 0):], " "), "")), " ")
}
