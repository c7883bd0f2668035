package orchestrator

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"
	"unicode"

	"example.org/flowbed/results"
	"example.org/flowbed/topology"
)

// defaultParent holds the result folders that are not given a place.
const defaultParent = "flowbed-results"

// openFolder starts or resumes the result folder, and returns its name.
func openFolder(testbed *topology.Testbed, setup results.Setup, o Options) (string, *results.Writer, error) {
	if o.Out != "" {
		open := results.Create
		if o.Resume {
			open = results.Resume
		}
		w, err := open(o.Out, testbed, setup)
		return o.Out, w, err
	}
	stem := filepath.Join(defaultParent, time.Now().Format("2006-01-02-150405")+"-"+folderName(testbed.Name))
	for n, dir := 2, stem; ; n, dir = n+1, fmt.Sprintf("%s-%d", stem, n) {
		if _, err := os.Lstat(dir); err == nil {
			continue
		}
		// Another flowbed may take the name in the same second.
		w, err := results.Create(dir, testbed, setup)
		if !errors.Is(err, fs.ErrExist) || n > 100 {
			return dir, w, err
		}
	}
}

// folderName keeps what is safe of a testbed's name.
func folderName(name string) string {
	words := strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	kept := []rune(strings.Join(words, "-"))
	if len(kept) == 0 {
		return "testbed"
	}
	return string(kept[:min(len(kept), 40)])
}
