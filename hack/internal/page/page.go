// Package page keeps measured tables up to date in the manual.
package page

import (
	"fmt"
	"os"
	"regexp"
	"strings"
)

// Rewrite replaces what stands in a file between the lines <!-- begin NAME -->
// and <!-- end NAME -->.
func Rewrite(path, name, text string) error {
	begin, end := "<!-- begin "+name+" -->\n", "<!-- end "+name+" -->\n"
	old, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	head, rest, _ := strings.Cut(string(old), begin)
	_, tail, found := strings.Cut(rest, end)
	if !found {
		return fmt.Errorf("%s lacks the lines %q and %q", path, begin, end)
	}
	return os.WriteFile(path, []byte(head+begin+text+end+tail), 0o644)
}

// Kernel cuts a kernel's release to its first two numbers, such as 6.12.
func Kernel(release string) string { return regexp.MustCompile(`\d+\.\d+`).FindString(release) }
