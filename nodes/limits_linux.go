package nodes

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"golang.org/x/sys/unix"
)

// Explain turns an error that comes from running out of descriptors or kernel
// memory into a LackError that names the limit. It returns any other unchanged.
func Explain(err error) error {
	var lack *LackError
	switch {
	case err == nil || errors.As(err, &lack):
		return err
	case caused(err, unix.ENFILE):
		return &LackError{
			What:   "the system is out of file descriptors: the limit is fs.file-max",
			Remedy: "raise it with `sudo sysctl fs.file-max=N`, or lower --jobs",
			Err:    err,
		}
	case caused(err, unix.EMFILE):
		var limit unix.Rlimit
		_ = unix.Getrlimit(unix.RLIMIT_NOFILE, &limit) // cannot fail with these arguments
		return &LackError{
			What:   fmt.Sprintf("out of file descriptors: the limit (RLIMIT_NOFILE) is %d, and each node and socket needs one", limit.Cur),
			Remedy: "raise it with `ulimit -n`, or lower --jobs",
			Err:    err,
		}
	case caused(err, unix.ENOMEM):
		return &LackError{
			What:   "the kernel is out of memory",
			Remedy: "use fewer nodes, lower --jobs, or raise the memory limit of this container",
			Err:    err,
		}
	}
	return err
}

// caused also looks at the text, because the CNI and netlink packages flatten
// some of their causes into it.
func caused(err error, errno unix.Errno) bool {
	return errors.Is(err, errno) || strings.Contains(err.Error(), errno.Error())
}

// explainUnshare says why a network namespace could not be made.
func explainUnshare(err error) error {
	switch {
	case errors.Is(err, unix.ENOSPC):
		limit, _ := os.ReadFile("/proc/sys/user/max_net_namespaces") // the name is enough without the value
		return &LackError{
			What:   "out of network namespaces: the limit, user.max_net_namespaces, is " + strings.TrimSpace(string(limit)),
			Remedy: "raise it with `sudo sysctl user.max_net_namespaces=N`, or use fewer nodes or a lower --jobs",
			Err:    err,
		}
	case errors.Is(err, unix.EPERM):
		return &LackError{
			What:   "this process may not make network namespaces",
			Remedy: "use sudo or --vm; `flowbed doctor` says more",
			Err:    err,
		}
	case errors.Is(err, unix.EINVAL):
		return &LackError{What: "the kernel has no network namespaces (CONFIG_NET_NS)", Remedy: "add --vm", Err: err}
	}
	return Explain(fmt.Errorf("making a network namespace: %w", err))
}
