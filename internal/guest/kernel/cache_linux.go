package kernel

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// fetchedName is the cache's entry for the kernel that apt gave. It is never
// refreshed, so that results do not change with the distribution's updates.
const fetchedName = "apt-" + runtime.GOARCH

func cacheDir() (string, error) {
	dir, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("there is no cache folder to keep a kernel in: %w", err)
	}
	return filepath.Join(dir, "flowbed", "kernels"), nil
}

// cacheName names the cache's entry for some packages.
func cacheName(debs []string) (string, error) {
	sum := sha256.New()
	for _, deb := range debs {
		info, err := os.Stat(deb)
		if err != nil {
			return "", err
		}
		fmt.Fprintln(sum, info.Name(), info.Size(), info.ModTime().UnixNano())
	}
	return fmt.Sprintf("deb-%x", sum.Sum(nil)[:8]), nil
}

// cached returns the folder of an entry, having fill make it if need be: work
// is for scratch, and tree becomes the entry. An entry appears whole or not at
// all, whatever other processes do and whenever this one is killed.
func cached(ctx context.Context, name string, fill func(work, tree string) error) (string, error) {
	dir, err := cacheDir()
	if err != nil {
		return "", err
	}
	entry := filepath.Join(dir, name)
	if len(findImages(entry)) > 0 {
		return entry, nil
	}
	defer handOver(dir)()
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return "", fmt.Errorf("%w; set XDG_CACHE_HOME to a folder that you can write to", err)
	}
	lock, err := lockFolder(ctx, dir)
	if err != nil {
		return "", err
	}
	defer lock.Close() //nolint:errcheck // only locked
	if len(findImages(entry)) > 0 {
		return entry, nil
	}
	work := filepath.Join(dir, "partial")
	tree := filepath.Join(work, "tree")
	if err := errors.Join(os.RemoveAll(entry), os.RemoveAll(work), os.MkdirAll(tree, 0o755)); err != nil {
		return "", err
	}
	defer os.RemoveAll(work) //nolint:errcheck // the next call removes it
	if err := fill(work, tree); err != nil {
		return "", err
	}
	return entry, os.Rename(tree, entry)
}

func lockFolder(ctx context.Context, dir string) (*os.File, error) {
	f, err := os.Open(dir)
	if err != nil {
		return nil, err
	}
	for {
		err := unix.Flock(int(f.Fd()), unix.LOCK_EX|unix.LOCK_NB)
		if err == nil {
			return f, nil
		}
		if !errors.Is(err, unix.EWOULDBLOCK) || ctx.Err() != nil {
			_ = f.Close()
			return nil, fmt.Errorf("locking %s: %w", dir, errors.Join(ctx.Err(), err))
		}
		time.Sleep(200 * time.Millisecond)
	}
}

// handOver returns a function that gives what root is about to make in dir to
// the owner of the folder above it. Under `sudo -E` that is the user's home,
// where root's files would stop the user's next run.
func handOver(dir string) func() {
	top := dir
	info, err := os.Stat(top)
	for err != nil && top != filepath.Dir(top) {
		if info, err = os.Stat(filepath.Dir(top)); err != nil {
			top = filepath.Dir(top)
		}
	}
	if err != nil || os.Geteuid() != 0 {
		return func() {}
	}
	owner := info.Sys().(*syscall.Stat_t)
	return func() {
		root, err := os.OpenRoot(top)
		if err != nil {
			return
		}
		defer root.Close() //nolint:errcheck // only read
		_ = fs.WalkDir(root.FS(), ".", func(path string, _ fs.DirEntry, _ error) error {
			return root.Lchown(path, int(owner.Uid), int(owner.Gid))
		})
	}
}
