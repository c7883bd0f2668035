package userspace

import (
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// batchSize bounds one system call. The kernel carries each frame all the way
// to its socket within the call, so a longer one would keep others waiting.
const batchSize = 32

// message is the kernel's struct mmsghdr.
type message struct {
	header unix.Msghdr
	_      uint32
}

// batch is the frames of one direction that are due, to be sent in one call.
type batch struct {
	n        int
	refs     [batchSize]uint64
	due      [batchSize]time.Duration
	vectors  [batchSize]unix.Iovec
	messages [batchSize]message
}

func (b *batch) add(to *unix.RawSockaddrLinklayer, frame []byte, ref uint64, due time.Duration) {
	i := b.n
	b.n++
	b.refs[i], b.due[i] = ref, due
	b.vectors[i].Base = unsafe.SliceData(frame)
	b.vectors[i].SetLen(len(frame))
	b.messages[i].header = unix.Msghdr{
		Name: (*byte)(unsafe.Pointer(to)), Namelen: unix.SizeofSockaddrLinklayer,
		Iov: &b.vectors[i], Iovlen: 1,
	}
}

// send returns how many of the frames the kernel refused.
func (b *batch) send(fd int) (refused int64) {
	for i := 0; i < b.n; {
		// The socket never blocks, so the runtime need not be told of the call.
		sent, _, errno := unix.RawSyscall6(unix.SYS_SENDMMSG, uintptr(fd), uintptr(unsafe.Pointer(&b.messages[i])), uintptr(b.n-i), 0, 0, 0)
		switch errno {
		case 0:
			i += int(sent)
		case unix.EINTR:
		default:
			refused++
			i++
		}
	}
	return refused
}
