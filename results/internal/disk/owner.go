package disk

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
)

// invoker returns the user who ran sudo, if this process is root through it.
func invoker() (uid, gid int, ok bool) {
	uid, uidErr := strconv.Atoi(os.Getenv("SUDO_UID"))
	gid, gidErr := strconv.Atoi(os.Getenv("SUDO_GID"))
	return uid, gid, os.Geteuid() == 0 && uidErr == nil && gidErr == nil
}

// give hands a file to the user who ran sudo. A file system without owners
// refuses, and that is no reason to lose a run.
func (d *Dir) give(name string) {
	if uid, gid, ok := invoker(); ok {
		_ = d.root.Lchown(name, uid, gid)
	}
}

// Give hands a sub-folder that others have filled to the user who ran sudo.
func (d *Dir) Give(name string) {
	_ = fs.WalkDir(d.FS(), name, func(name string, _ fs.DirEntry, err error) error {
		if err == nil {
			d.give(name)
		}
		return nil
	})
}

// makeParents is os.MkdirAll that gives away only the folders that it makes.
func makeParents(dir string) error {
	dir = filepath.Clean(dir)
	if _, err := os.Stat(dir); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if parent := filepath.Dir(dir); parent != dir {
		if err := makeParents(parent); err != nil {
			return err
		}
	}
	err := os.Mkdir(dir, 0o777)
	if errors.Is(err, fs.ErrExist) { // another shard got there first
		return nil
	}
	if uid, gid, ok := invoker(); ok && err == nil {
		_ = os.Lchown(dir, uid, gid) // see give
	}
	return err
}
