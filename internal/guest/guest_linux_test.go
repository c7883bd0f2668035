package guest_test

import (
	"bytes"
	"context"
	"crypto/rand"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"example.org/flowbed/internal/guest"
	"example.org/flowbed/internal/guest/guesttest"
	"example.org/flowbed/nodes"
)

const role guest.Role = "trouble"

func TestMain(m *testing.M) {
	guest.Enter(role, obey)
	m.Run()
}

// obey is the guest's side.
func obey(conn *guest.Conn) (err error) {
	for err == nil {
		var order string
		if err := conn.Receive(&order); err != nil {
			return err
		}
		switch order {
		case "echo":
			var data bytes.Buffer
			if err = conn.ReceiveStream(&data); err == nil {
				err = conn.SendStream(&data)
			}
		case "halt":
			err = unix.Reboot(unix.LINUX_REBOOT_CMD_HALT)
		case "crash":
			panic("as ordered")
		}
	}
	return err
}

// order gives an order to which no answer comes.
func order(ctx context.Context, g *guest.Guest, what string) error {
	return g.Talk(ctx, func(conn *guest.Conn) error {
		if err := conn.Send(what); err != nil {
			return err
		}
		return conn.Receive(new(string))
	})
}

func TestGuests(t *testing.T) {
	guesttest.Need(t)
	config := guest.Config{Role: role, Program: guesttest.Program(t)}
	boot := func(t *testing.T) (*guest.Image, *guest.Guest) {
		t.Parallel()
		image, err := guest.NewImage(t.Context(), config)
		require.NoError(t, err)
		g, err := image.Boot()
		require.NoError(t, err)
		require.NoError(t, image.Close())
		t.Cleanup(g.Close)
		return image, g
	}

	t.Run("one carries data both ways, and is ended when it hangs", func(t *testing.T) {
		image, g := boot(t)
		sent, got := make([]byte, 1<<20), new(bytes.Buffer)
		_, _ = rand.Read(sent)
		require.NoError(t, g.Talk(t.Context(), func(conn *guest.Conn) error {
			require.NoError(t, conn.Send("echo"))
			require.NoError(t, conn.SendStream(bytes.NewReader(sent)))
			return conn.ReceiveStream(got)
		}))
		assert.True(t, bytes.Equal(sent, got.Bytes()))

		image.SetPatience(time.Second)
		err := order(t.Context(), g, "halt")
		assert.ErrorIs(t, err, guest.ErrLost)
		assert.ErrorContains(t, err, "hung: it gave no sign of life for 1s")
		assert.True(t, g.Ended())
	})

	t.Run("one that crashes gives its last words", func(t *testing.T) {
		_, g := boot(t)
		err := order(t.Context(), g, "crash")
		assert.ErrorIs(t, err, guest.ErrLost)
		assert.ErrorContains(t, err, "died")
		assert.ErrorContains(t, err, "panic: as ordered")
	})

	t.Run("one is ended with its context", func(t *testing.T) {
		_, g := boot(t)
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		assert.ErrorIs(t, order(ctx, g, "nothing"), context.Canceled)
		assert.True(t, g.Ended())
	})
}

func TestAProgramThatHasNotEnteredIsNotBooted(t *testing.T) {
	_, err := guest.NewImage(t.Context(), guest.Config{Role: "another"})
	assert.ErrorContains(t, err, "must call orchestrator.Enter")
}

func TestAMissingQEMUNamesItsPackage(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	_, err := guest.FindQEMU()
	assert.ErrorAs(t, err, new(*nodes.LackError))
	assert.ErrorContains(t, err, "apt-get install qemu-system-")
}

func TestAScriptBringsItsInterpreterAndThatItsLibraries(t *testing.T) {
	script := filepath.Join(t.TempDir(), "script")
	require.NoError(t, os.WriteFile(script, []byte("#!/bin/sh\n"), 0o755))
	files := guest.Files{}
	require.NoError(t, files.AddProgram(script))
	assert.Contains(t, files, script)
	assert.Contains(t, files, "/bin/sh")
	assert.Greater(t, len(files), 2)
	assert.ErrorContains(t, files.AddProgram("no-such-program"), "not found")
}
