package guest

import (
	"bufio"
	"debug/elf"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
)

// Files is a set of the host's files, by absolute path, that a guest gets at
// the same paths. They are copied in because a guest that waited for a shared
// folder would see its clock leap.
type Files map[string]bool

// AddProgram adds a program, which is looked for on the PATH.
func (f Files) AddProgram(name string) error {
	path, err := exec.LookPath(name)
	if err != nil {
		return err
	}
	return f.Add(path)
}

// Add adds a file, and if it is a program, its interpreter and its libraries.
func (f Files) Add(path string) error {
	path, err := filepath.Abs(path)
	if err != nil || f[path] {
		return err
	}
	for _, own := range []string{"/proc/", "/sys/", "/dev/"} {
		if strings.HasPrefix(path, own) {
			return nil // the guest has its own
		}
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // only read
	f[path] = true
	if loader := loaderOf(file); loader != "" {
		return f.addLibraries(loader, path)
	}
	line, _ := bufio.NewReader(io.LimitReader(file, 256)).ReadString('\n') // an empty file is no script
	rest, script := strings.CutPrefix(line, "#!")
	words := strings.Fields(rest)
	if !script || len(words) == 0 {
		return nil
	}
	if filepath.Base(words[0]) == "env" && len(words) > 1 && !strings.HasPrefix(words[1], "-") {
		if err := f.AddProgram(words[1]); err != nil {
			return err
		}
	}
	return f.Add(words[0])
}

// loaderOf returns the dynamic loader that a program names, or "".
func loaderOf(program io.ReaderAt) string {
	f, err := elf.NewFile(program)
	if err != nil {
		return ""
	}
	for _, p := range f.Progs {
		if p.Type == elf.PT_INTERP {
			name, _ := io.ReadAll(p.Open()) // a damaged program fails when it is run
			return strings.TrimRight(string(name), "\x00")
		}
	}
	return ""
}

var libraryPath = regexp.MustCompile(`(?m)(/.*) \(0x[0-9a-f]+\)$`)

// addLibraries asks the loader what a program needs, which does not run it.
func (f Files) addLibraries(loader, program string) error {
	out, err := exec.Command(loader, "--list", program).CombinedOutput()
	if err != nil {
		return fmt.Errorf("listing the libraries of %s: %w: %s", program, err, strings.TrimSpace(string(out)))
	}
	f[loader] = true
	for _, m := range libraryPath.FindAllStringSubmatch(string(out), -1) {
		f[filepath.Clean(m[1])] = true
	}
	if _, err := os.Stat(loaderCache); err == nil {
		f[loaderCache] = true
	}
	return nil
}

// loaderCache leads the loader to libraries outside its standard folders.
const loaderCache = "/etc/ld.so.cache"
