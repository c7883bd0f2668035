package disk

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"github.com/gofrs/flock"
)

const lockName = ".lock"

// lockPatience lets a writer that has just been killed finish dying.
const lockPatience = time.Second

// ErrLocked says that another writer has the folder.
var ErrLocked = errors.New("another flowbed is writing to it")

// Lock keeps other writers out until unlock is called or the process dies.
func (d *Dir) Lock() (unlock func() error, err error) {
	file, err := d.root.OpenFile(lockName, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, writeError(lockName, err)
	}
	d.give(lockName)
	if err := file.Close(); err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(context.Background(), lockPatience)
	defer cancel()
	// NFS locks only what is open for writing.
	lock := flock.New(filepath.Join(d.root.Name(), lockName), flock.SetFlag(os.O_RDWR))
	switch _, err := lock.TryLockContext(ctx, lockPatience/50); {
	case errors.Is(err, context.DeadlineExceeded):
		return nil, ErrLocked
	case errors.Is(err, errors.ErrUnsupported), errors.Is(err, syscall.ENOLCK):
		// Some clusters' file systems have no locks, and must still be usable.
	case err != nil:
		return nil, err
	}
	return lock.Unlock, nil
}
