// Package sudo tells on whose behalf the process is root.
package sudo

import (
	"os"
	"strconv"
)

// Invoker returns the user who ran sudo, if this process is root through it.
func Invoker() (uid, gid int, ok bool) {
	uid, uidErr := strconv.Atoi(os.Getenv("SUDO_UID"))
	gid, gidErr := strconv.Atoi(os.Getenv("SUDO_GID"))
	return uid, gid, os.Geteuid() == 0 && uidErr == nil && gidErr == nil
}
