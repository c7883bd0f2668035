package nodes

import (
	"errors"
	"fmt"
	"io/fs"

	"github.com/containernetworking/plugins/pkg/ip"
	"github.com/containernetworking/plugins/pkg/utils/sysctl"
	"golang.org/x/sys/unix"

	"example.org/flowbed/topology"
)

// setting is a sysctl under net/ and its value.
type setting struct {
	name, value string
	optional    bool // a kernel that lacks it already behaves that way
}

// noIPv6 stops the chatter that an interface sends when it comes up.
var noIPv6 = setting{name: "ipv6/conf/default/disable_ipv6", value: "1", optional: true}

// nodeSettings returns what the plan asks for, and a value for each setting
// that a new namespace copies from the host: the algorithm, the buffer sizes
// and ipv4/conf. The kernel starts all the others from its own defaults.
func nodeSettings(plan *topology.Plan) []setting {
	tcp, buffer := plan.TCP, socketBuffer(plan)
	settings := []setting{
		noIPv6,
		// The one algorithm that every kernel lets a namespace choose.
		{name: "ipv4/tcp_congestion_control", value: "reno"},
		// A receive buffer takes memory only for data that waits in it, so it
		// starts at full size. A bulk sender fills its buffer, so that one is
		// left to grow with the window.
		{name: "ipv4/tcp_rmem", value: fmt.Sprintf("4096 %d %d", buffer, buffer)},
		{name: "ipv4/tcp_wmem", value: fmt.Sprintf("4096 %d %d", firstSendBuffer, buffer)},
		{name: "ipv4/tcp_no_metrics_save", value: "1"},
		{name: "ipv4/tcp_sack", value: when(tcp.SACK, "1")},
		{name: "ipv4/tcp_dsack", value: when(tcp.SACK, "1")},
		{name: "ipv4/tcp_timestamps", value: when(tcp.Timestamps, "1")},
		{name: "ipv4/tcp_frto", value: when(tcp.FRTO, "2")},
		{name: "ipv4/tcp_early_retrans", value: when(tcp.TailLossProbe, "3")},
		{name: "ipv4/tcp_ecn", value: when(tcp.ECN, "1")},
		// Paths of equal length may differ in the two directions.
		{name: "ipv4/conf/all/rp_filter", value: "0"},
		{name: "ipv4/conf/default/rp_filter", value: "0"},
		{name: "ipv4/conf/all/send_redirects", value: "0"},
		{name: "ipv4/conf/default/send_redirects", value: "0"},
	}
	if !tcp.DelayedACK {
		// Linux would otherwise merge the ACKs of segments that follow a hole.
		settings = append(settings,
			setting{name: "ipv4/tcp_comp_sack_nr", value: "0", optional: true},
			setting{name: "ipv4/tcp_backlog_ack_defer", value: "0", optional: true})
	}
	if len(plan.Nodes) > 64 {
		settings = append(settings, setting{name: "ipv4/ip_default_ttl", value: "255"})
	}
	return settings
}

func when(on bool, value string) string {
	if on {
		return value
	}
	return "0"
}

func configureNode(settings []setting) error {
	if err := apply(settings...); err != nil {
		return err
	}
	// A user namespace refuses groups that it does not map; ping then uses a
	// raw socket, which its root may open.
	_ = apply(setting{name: "ipv4/ping_group_range", value: "0 2147483647"})
	if err := ip.EnableIP4Forward(); err != nil {
		return fmt.Errorf("turning on forwarding: %w", err)
	}
	return nil
}

func configureHidden() error {
	return apply(noIPv6, setting{name: "ipv4/ip_forward", value: "0"})
}

func apply(settings ...setting) error {
	for _, s := range settings {
		_, err := sysctl.Sysctl("net/"+s.name, s.value)
		switch {
		case err == nil || s.optional && errors.Is(err, fs.ErrNotExist):
		case errors.Is(err, unix.EROFS) || errors.Is(err, fs.ErrPermission):
			return &LackError{
				What:   "the settings of a new network namespace cannot be written",
				Remedy: "in a container, make /proc/sys writable (docker run --privileged), or add --vm",
				Err:    err,
			}
		default:
			return fmt.Errorf("setting net/%s to %s: %w", s.name, s.value, err)
		}
	}
	return nil
}
