package acceptance

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/cilium/ebpf"
	"github.com/containernetworking/plugins/pkg/ns"
	"github.com/stretchr/testify/require"
	"github.com/vishvananda/netlink"
	"github.com/vishvananda/netlink/nl"
	"github.com/vishvananda/netns"
	"golang.org/x/sys/unix"
)

// holdings is what a process has made in the kernel, noted without keeping any
// of it alive.
type holdings struct {
	// An anonymous namespace is listed nowhere. But another namespace can give
	// it a number, which the kernel takes back when it frees it.
	observer   netns.NsHandle
	namespaces int
	programs   []ebpf.ProgramID
	maps       []ebpf.MapID // a congestion control is a map
	processes  []int        // pidfds of its descendants
}

// inObserver calls f on a thread in the observing namespace.
func (h *holdings) inObserver(f func() error) error {
	return ns.WithNetNSPath(fmt.Sprintf("/proc/self/fd/%d", h.observer), func(ns.NetNS) error { return f() })
}

var bpfID = regexp.MustCompile(`(?m)^(prog|map)_id:\s*(\d+)`)

// holdingsOf looks at a process, which should be stopped or steady.
func holdingsOf(t *testing.T, pid int) *holdings {
	t.Helper()
	h := &holdings{}
	// WithNetNSPath takes the thread back to where it was.
	require.NoError(t, ns.WithNetNSPath("/proc/self/ns/net", func(ns.NetNS) (err error) {
		h.observer, err = netns.New()
		return err
	}))
	t.Cleanup(func() {
		for _, fd := range append(h.processes, int(h.observer)) {
			require.NoError(t, unix.Close(fd))
		}
	})
	own, err := os.Readlink("/proc/self/ns/net")
	require.NoError(t, err)
	seen := map[string]bool{own: true}
	descriptors, err := filepath.Glob(fmt.Sprintf("/proc/%d/fd/*", pid))
	require.NoError(t, err)
	for _, path := range descriptors {
		if target, _ := os.Readlink(path); strings.HasPrefix(target, "net:") && !seen[target] {
			seen[target] = true
			h.number(t, path)
		}
		info, _ := os.ReadFile(strings.Replace(path, "/fd/", "/fdinfo/", 1)) // it may just have been closed
		for _, match := range bpfID.FindAllSubmatch(info, -1) {
			if id, _ := strconv.Atoi(string(match[2])); string(match[1]) == "prog" {
				h.programs = append(h.programs, ebpf.ProgramID(id))
			} else {
				h.maps = append(h.maps, ebpf.MapID(id))
			}
		}
	}
	h.noteChildren(pid)
	return h
}

func (h *holdings) number(t *testing.T, path string) {
	t.Helper()
	space, err := netns.GetFromPath(path)
	if err != nil {
		return // it has just been closed
	}
	err = h.inObserver(func() error { return netlink.SetNetNsIdByFd(int(space), h.namespaces) })
	require.NoError(t, space.Close())
	if err == nil { // else the number has just gone to another kind of file
		h.namespaces++
	}
}

func (h *holdings) noteChildren(pid int) {
	lists, _ := filepath.Glob("/proc/[0-9]*/stat") // the pattern is well formed
	for _, path := range lists {
		stat, _ := os.ReadFile(path) // it may just have ended
		fields := strings.Fields(string(stat[strings.LastIndexByte(string(stat), ')')+1:]))
		if len(fields) < 2 || fields[1] != strconv.Itoa(pid) {
			continue
		}
		child, _ := strconv.Atoi(filepath.Base(filepath.Dir(path)))
		if fd, err := unix.PidfdOpen(child, 0); err == nil {
			h.processes = append(h.processes, fd)
			h.noteChildren(child)
		}
	}
}

// left lists what is still there.
func (h *holdings) left(t *testing.T) []string {
	t.Helper()
	var left []string
	require.NoError(t, h.inObserver(func() error {
		request := nl.NewNetlinkRequest(unix.RTM_GETNSID, unix.NLM_F_DUMP)
		request.AddData(nl.NewRtGenMsg())
		numbered, err := request.Execute(unix.NETLINK_ROUTE, unix.RTM_NEWNSID)
		if len(numbered) > 0 {
			left = append(left, fmt.Sprintf("%d namespaces", len(numbered)))
		}
		return err
	}))
	for _, id := range h.programs {
		if next, err := ebpf.ProgramGetNextID(id - 1); err == nil && next == id {
			left = append(left, fmt.Sprintf("BPF program %d", id))
		}
	}
	for _, id := range h.maps {
		if next, err := ebpf.MapGetNextID(id - 1); err == nil && next == id {
			left = append(left, fmt.Sprintf("BPF map %d", id))
		}
	}
	for _, fd := range h.processes {
		// A pidfd is readable once its process has ended.
		if n, err := unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}, 0); n == 0 || errors.Is(err, unix.EINTR) {
			left = append(left, "a process")
		}
	}
	return left
}

// requireGone waits for the kernel, which frees these things in its own time.
func (h *holdings) requireGone(t *testing.T) {
	t.Helper()
	await(func() bool { return len(h.left(t)) == 0 })
	require.Empty(t, h.left(t))
}

// await waits until something holds, and reports whether it came to. Its limit
// is there to end a failing test, not to time anything.
func await(holds func() bool) bool {
	for limit := time.Now().Add(time.Minute); time.Now().Before(limit); time.Sleep(20 * time.Millisecond) {
		if holds() {
			return true
		}
	}
	return false
}
