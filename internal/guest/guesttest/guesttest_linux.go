// Package guesttest runs tests in a guest, whose kernel has netem, Vegas and
// Veno, and whose clock no load on the host can disturb.
package guesttest

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"example.org/flowbed/internal/guest"
	"example.org/flowbed/internal/guest/kernel"
	"example.org/flowbed/internal/testenv"
)

const role guest.Role = "tests"

// verdict is how a test went in the guest.
type verdict struct {
	Passed bool
	Output string
}

// shared is the one guest of a package's tests.
var shared struct {
	sync.Mutex
	guest *guest.Guest
}

// Main is the TestMain of a package that uses Run.
func Main(m *testing.M) {
	guest.Enter(role, serve)
	m.Run()
	if shared.guest != nil {
		shared.guest.Close()
	}
}

func serve(conn *guest.Conn) error {
	for {
		var name string
		if err := conn.Receive(&name); err != nil {
			return err
		}
		out, err := exec.Command(guest.Program, "-test.v", "-test.run=^"+regexp.QuoteMeta(name)+"$").CombinedOutput()
		passed := err == nil && strings.Contains(string(out), "--- PASS: "+name+" ")
		if err := conn.Send(verdict{passed, string(out)}); err != nil {
			return err
		}
	}
}

// Run runs body, which is all of a top-level test, in the guest.
func Run(t *testing.T, body func(*testing.T)) {
	t.Helper()
	if guest.Inside() {
		body(t)
		return
	}
	Need(t)
	shared.Lock()
	defer shared.Unlock()
	if shared.guest == nil {
		image, err := guest.NewImage(t.Context(), guest.Config{Role: role, Program: Program(t)})
		if err == nil {
			shared.guest, err = image.Boot()
			err = errors.Join(err, image.Close())
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	var v verdict
	err := shared.guest.Talk(t.Context(), func(conn *guest.Conn) error {
		if err := conn.Send(t.Name()); err != nil {
			return err
		}
		return conn.Receive(&v)
	})
	if err != nil {
		shared.guest = nil
		t.Fatal(err)
	}
	t.Log("in the guest:\n" + v.Output)
	if !v.Passed {
		t.FailNow()
	}
}

var findKernel = sync.OnceValues(func() (*kernel.Kernel, error) {
	return kernel.Find(context.Background(), "", func(step string) { fmt.Fprintln(os.Stderr, step) })
})

// Need returns the guests' kernel, fetching it if need be, or ends a test on a
// machine that cannot boot one.
func Need(t testing.TB) *kernel.Kernel {
	t.Helper()
	if _, err := guest.FindQEMU(); err != nil {
		testenv.Missing(t, err.Error())
	}
	k, err := findKernel()
	if err != nil {
		testenv.Missing(t, err.Error())
	}
	return k
}

// Program returns this package's tests as a program that can be a guest's init.
// Under the race detector it builds one, which lasts as long as the test.
func Program(t testing.TB) string {
	t.Helper()
	if !guest.RaceBuild() {
		return ""
	}
	path := filepath.Join(t.TempDir(), "init")
	build := exec.Command(testenv.Tool(t, "go"), "test", "-c", "-race=false", "-trimpath", "-vet=off", "-ldflags=-s -w", "-o", path, ".")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("building the guest's init: %v\n%s", err, out)
	}
	return path
}
