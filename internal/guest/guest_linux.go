package guest

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"sync/atomic"
	"syscall"

	"golang.org/x/sys/unix"

	"example.org/flowbed/internal/tether"
)

// ErrLost is in the error of a guest that hung or died.
var ErrLost = errors.New("the guest")

// Guest is a running QEMU.
type Guest struct {
	image   *Image
	qemu    *exec.Cmd
	channel *os.File
	conn    Conn
	console console
	frames  atomic.Int64  // how many it has sent
	ended   chan struct{} // closed once QEMU has been reaped
}

// Boot starts a guest, and does not wait for it to come up.
func (im *Image) Boot() (*Guest, error) {
	ends, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_STREAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return nil, fmt.Errorf("making the channel to a guest: %w", err)
	}
	far := os.NewFile(uintptr(ends[1]), "guest")
	defer far.Close() //nolint:errcheck // QEMU has its own copy
	g := &Guest{image: im, channel: os.NewFile(uintptr(ends[0]), "guest"), ended: make(chan struct{})}
	g.conn.rw, g.conn.heard = g.channel, func() { g.frames.Add(1) }

	g.qemu = exec.Command(im.qemu, qemuArgs(im.config.Clock, im.config.Role)...)
	g.qemu.ExtraFiles = []*os.File{far, im.kernel, im.initramfs}
	g.qemu.Stdout, g.qemu.Stderr = &g.console, &g.console
	// Ctrl-C is for flowbed, which then ends its guests in good order.
	g.qemu.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	ended, err := tether.Start(g.qemu)
	if err != nil {
		_ = g.channel.Close()
		return nil, fmt.Errorf("starting QEMU: %w", err)
	}
	if im.config.Clock == Counted {
		batch(g.qemu.Process.Pid)
	}
	go func() {
		<-ended //nolint:errcheck // the process state says how
		close(g.ended)
	}()
	return g, nil
}

// batch keeps the threads that a process is about to start from preempting
// others when they wake. QEMU's wake one another at every timer of the guest.
// This only saves time, so a failure is ignored.
func batch(pid int) {
	if attr, err := unix.SchedGetAttr(pid, 0); err == nil && attr.Policy == unix.SCHED_NORMAL {
		_ = unix.SchedSetAttr(pid, &unix.SchedAttr{Policy: unix.SCHED_BATCH, Nice: attr.Nice}, 0)
	}
}

// Talk lets the guest run while exchange talks to it. If the guest hangs or
// dies, or ctx ends, exchange's calls fail and Talk returns the reason. After
// any error the guest is closed.
func (g *Guest) Talk(ctx context.Context, exchange func(*Conn) error) error {
	_ = g.qemu.Process.Signal(unix.SIGCONT) // if it is gone, the exchange fails
	done, verdict := make(chan struct{}), make(chan error, 1)
	go func() {
		err := g.watch(ctx, done)
		if err != nil {
			g.kill()
		}
		verdict <- err
	}()
	err := exchange(&g.conn)
	broken := errors.As(err, &brokenError{})
	if broken {
		<-g.ended // QEMU closes the channel as it exits; the watch bounds the wait
	}
	close(done)
	if why := <-verdict; why != nil {
		err = why
	} else if broken {
		err = g.lost(g.death())
	}
	if err != nil {
		g.Close()
		return err
	}
	if g.image.config.Clock == Counted {
		// An idle guest would race from timer to timer, using a whole core.
		_ = g.qemu.Process.Signal(unix.SIGSTOP)
	}
	return nil
}

// Close ends the guest. It has nothing to shut down in good order.
func (g *Guest) Close() {
	g.kill()
	_ = g.channel.Close()
}

func (g *Guest) kill() {
	_ = g.qemu.Process.Kill() // it may have ended already
	<-g.ended
}

func (g *Guest) death() string {
	what := "died"
	if g.frames.Load() == 0 {
		what = "did not boot"
	}
	if !g.qemu.ProcessState.Success() {
		what += " (QEMU: " + g.qemu.ProcessState.String() + ")"
	}
	return what
}

func (g *Guest) lost(what string) error {
	return fmt.Errorf("%w on kernel %s %s%s", ErrLost, g.image.release, what, g.console.report())
}
