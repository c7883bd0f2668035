// Package guest boots the running program as the init of a QEMU guest, on a
// distribution's kernel, and gives the two copies a channel to talk over. It
// needs no root, and leaves no file or process behind.
package guest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"slices"
	"time"

	"golang.org/x/sys/unix"

	"example.org/flowbed/internal/guest/kernel"
)

// Config describes guests. Only Role is required.
type Config struct {
	Role   Role
	Kernel string // as kernel.Find takes it
	Clock  Clock  // Counted by default
	// Program is the init: by default the running program, which must have
	// called Enter.
	Program string
	Files   Files // besides this program
	// Patience is how long a guest may be silent before it counts as hung, not
	// counting time in which it waits for a processor. A minute by default.
	Patience time.Duration
	Log      func(string) // is told of slow steps
}

// Image is what guests boot from. It is held in memory.
type Image struct {
	config            Config
	qemu              string
	release           string
	kernel, initramfs *os.File
}

// NewImage finds QEMU and a kernel, and packs this program for it.
func NewImage(ctx context.Context, c Config) (_ *Image, err error) {
	c.Clock, c.Patience = cmp.Or(c.Clock, Counted), cmp.Or(c.Patience, time.Minute)
	if c.Log == nil {
		c.Log = func(string) {}
	}
	if c.Clock != Counted && c.Clock != KVM {
		return nil, fmt.Errorf("there is no guest clock %q: use %s or %s", c.Clock, Counted, KVM)
	}
	if c.Program == "" {
		if err := checkSelf(c.Role); err != nil {
			return nil, err
		}
		c.Program = fmt.Sprintf("/proc/%d/exe", os.Getpid())
	}
	im := &Image{config: c}
	if im.qemu, err = FindQEMU(); err != nil {
		return nil, err
	}
	if c.Clock == KVM {
		if err := CheckKVM(); err != nil {
			return nil, err
		}
	}
	k, err := kernel.Find(ctx, c.Kernel, c.Log)
	if err != nil {
		return nil, err
	}
	im.release = k.Release
	if err := im.fill(k); err != nil {
		_ = im.Close()
		return nil, err
	}
	return im, nil
}

// checkSelf returns why the running program cannot be a guest's init, or nil.
func checkSelf(role Role) error {
	if !slices.Contains(entered, role) {
		return errors.New("to run in guests, a program must call orchestrator.Enter first thing in main or TestMain")
	}
	if RaceBuild() {
		return errors.New("a program that is built with -race cannot be a guest's init: build it without")
	}
	return nil
}

// RaceBuild reports whether this program has the race detector, which is far
// too slow and large for an emulated guest.
func RaceBuild() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

func (im *Image) fill(k *kernel.Kernel) error {
	bootable, err := k.Bootable()
	if err != nil {
		return err
	}
	if im.kernel, err = memoryFile("kernel"); err != nil {
		return err
	}
	if im.initramfs, err = memoryFile("initramfs"); err != nil {
		return err
	}
	_, err = im.kernel.Write(bootable)
	return errors.Join(err, writeInitramfs(im.initramfs, k.Modules, im.config))
}

// Release returns the release of the guests' kernel.
func (im *Image) Release() string { return im.release }

// Clock returns the guests' clock.
func (im *Image) Clock() Clock { return im.config.Clock }

// Close frees the image. Guests that have booted run on.
func (im *Image) Close() error { return errors.Join(im.kernel.Close(), im.initramfs.Close()) }

func memoryFile(name string) (*os.File, error) {
	fd, err := unix.MemfdCreate(name, unix.MFD_CLOEXEC)
	if err != nil {
		return nil, fmt.Errorf("making the guest's %s: %w", name, err)
	}
	return os.NewFile(uintptr(fd), name), nil
}
