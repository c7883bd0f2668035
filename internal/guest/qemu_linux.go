package guest

import (
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strings"

	"example.org/flowbed/nodes"
)

// Clock says what a guest's time follows.
type Clock string

// The clocks.
const (
	// Counted advances a nanosecond with each instruction and skips idle time,
	// so nothing on the host can disturb it.
	Counted Clock = "icount"
	// KVM is the host's time, with the guest at the processor's own speed.
	KVM Clock = "kvm"
)

// platform is what differs between architectures.
type platform struct {
	qemu, debianPackage string
	machine             string
	emulatedCPU         string
	console             string
	countedArgs         string // for the kernel, under the Counted clock
}

var platforms = map[string]platform{
	"amd64": {
		qemu: "qemu-system-x86_64", debianPackage: "qemu-system-x86",
		machine: "pc", console: "ttyS0",
		// A plain processor is the quickest to emulate: with "max" the kernel
		// copies memory a byte at a time.
		emulatedCPU: "qemu64,+rdrand,+arat,+ssse3,+sse4.1,+sse4.2,+popcnt",
		// The counter is the clock, so there is nothing to calibrate or doubt.
		countedArgs: "tsc=reliable tsc_early_khz=1000000 no_timer_check",
	},
	"arm64": {
		qemu: "qemu-system-aarch64", debianPackage: "qemu-system-arm",
		machine: "virt,gic-version=max", console: "ttyAMA0", emulatedCPU: "cortex-a72",
	},
}

// FindQEMU returns the path of the QEMU for this architecture.
func FindQEMU() (string, error) {
	p, ok := platforms[runtime.GOARCH]
	if !ok {
		return "", &nodes.LackError{What: "guests run on amd64 and arm64, not on " + runtime.GOARCH, Remedy: "run without --vm"}
	}
	path, err := exec.LookPath(p.qemu)
	if err != nil {
		return "", &nodes.LackError{
			What:   "--vm needs QEMU, and " + p.qemu + " is not on the PATH",
			Remedy: "run `sudo apt-get install " + p.debianPackage + "`",
		}
	}
	return path, nil
}

// CheckKVM returns why this process cannot use KVM, or nil.
func CheckKVM() error {
	f, err := os.OpenFile("/dev/kvm", os.O_RDWR, 0)
	if err == nil {
		return f.Close()
	}
	remedy := "turn on virtualisation in the firmware and run `sudo modprobe kvm_intel` or `kvm_amd`"
	if os.IsPermission(err) {
		remedy = "run `sudo usermod -aG kvm $USER` and log in again"
	}
	return &nodes.LackError{What: "KVM cannot be used", Err: err, Remedy: remedy + "; the default clock needs no KVM"}
}

// The descriptors that QEMU inherits.
const (
	channelFd = 3 + iota
	kernelFd
	initramfsFd
)

// qemuArgs describes a guest with no disk and no network device: only a
// console, on QEMU's standard output, and the channel.
func qemuArgs(clock Clock, role Role) []string {
	p := platforms[runtime.GOARCH]
	args := []string{
		"-nodefaults", "-no-user-config", "-no-reboot", "-display", "none", "-nic", "none",
		"-machine", p.machine, "-m", "2G", "-serial", "stdio",
		"-chardev", fmt.Sprintf("socket,id=host,fd=%d", channelFd),
		"-device", "virtio-serial-pci,max_ports=2,ioeventfd=off",
		"-device", "virtserialport,chardev=host,nr=1",
		"-kernel", fmt.Sprintf("/proc/self/fd/%d", kernelFd),
		"-initrd", fmt.Sprintf("/proc/self/fd/%d", initramfsFd),
	}
	commandLine := []string{
		"console=" + p.console, "quiet", "panic=-1", "oops=panic",
		// The guest runs nothing but flowbed, so its defences only cost time.
		"mitigations=off", "nokaslr", "init_on_alloc=0", "audit=0", "nowatchdog", "cryptomgr.notests", "lsm=capability",
		roleVariable + "=" + string(role),
	}
	if clock == KVM {
		args = append(args, "-accel", "kvm", "-cpu", "host", "-smp", "2")
	} else {
		args = append(args, "-accel", "tcg", "-cpu", p.emulatedCPU, "-icount", "shift=0,sleep=off", "-rtc", "clock=vm")
		commandLine = append(commandLine, p.countedArgs)
	}
	return append(args, "-append", strings.Join(commandLine, " "))
}
