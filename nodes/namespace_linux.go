package nodes

import (
	"errors"
	"fmt"
	"os"
	"runtime"

	"github.com/containernetworking/plugins/pkg/ns"
	"github.com/vishvananda/netlink"
	"github.com/vishvananda/netns"
	"golang.org/x/sys/unix"
)

// Namespace is an anonymous network namespace.
type Namespace struct {
	held   ns.NetNS
	handle netns.NsHandle // held's descriptor, or none once closed
}

func newNamespace() (*Namespace, error) {
	held, err := ns.TempNetNS()
	if err != nil {
		return nil, explainUnshare(err)
	}
	return &Namespace{held: held, handle: netns.NsHandle(held.Fd())}, nil
}

// Fd returns the descriptor that holds the namespace. It stays the network's.
func (n *Namespace) Fd() int { return int(n.handle) }

// Do calls f on a thread that is inside the namespace, and waits for it.
// Sockets that f makes belong to the namespace wherever they are used later,
// but a goroutine that f starts is not inside it.
func (n *Namespace) Do(f func() error) error {
	// A namespace is a property of a thread. The goroutine is our own so that,
	// if its thread cannot be brought home, it can end while still locked,
	// which makes the runtime discard the thread.
	done := make(chan error, 1)
	go func() {
		err := errors.New("a function in a namespace did not return")
		defer func() { done <- err }()
		err = n.visit(f)
	}()
	return Explain(<-done)
}

func (n *Namespace) visit(f func() error) error {
	if !n.handle.IsOpen() {
		return fmt.Errorf("entering a network namespace: %w", os.ErrClosed)
	}
	runtime.LockOSThread()
	home, err := netns.GetFromPath("/proc/thread-self/ns/net")
	if err != nil {
		runtime.UnlockOSThread()
		return fmt.Errorf("opening this thread's network namespace: %w", err)
	}
	defer func() { _ = home.Close() }()
	if err := netns.Set(n.handle); err != nil {
		runtime.UnlockOSThread()
		return fmt.Errorf("entering a network namespace: %w", err)
	}
	defer func() {
		if netns.Set(home) == nil {
			runtime.UnlockOSThread()
		}
	}()
	return f()
}

// Netlink calls f inside the namespace with a routing socket of that namespace.
func (n *Namespace) Netlink(f func(*netlink.Handle) error) error {
	return n.Do(func() error {
		h, err := netlink.NewHandle(unix.NETLINK_ROUTE)
		if err != nil {
			return fmt.Errorf("opening a netlink socket: %w", err)
		}
		defer h.Close()
		return f(h)
	})
}

func (n *Namespace) close() error {
	if !n.handle.IsOpen() {
		return nil
	}
	n.handle = netns.None()
	return n.held.Close()
}
