package main

import (
	"fmt"
	"os"
	"slices"
	"strings"
)

const tableHead = "| what | target | measured | met |\n|---|---|---|---|\n"

// row is one line of the table. What names it in the page.
type row struct {
	what, target, measured string
	met                    bool
}

func (r row) key() string { return "| " + r.what + " |" }

func (r row) String() string {
	met := "**no**"
	if r.met {
		met = "yes"
	}
	return fmt.Sprintf("%s %s | %s | %s |\n", r.key(), r.target, r.measured, met)
}

func table(rows []row) string {
	var b strings.Builder
	b.WriteString(tableHead)
	for _, r := range rows {
		b.WriteString(r.String())
	}
	return b.String()
}

// rewrite replaces the page's rows that were measured, and keeps the others.
func rewrite(path string, rows []row) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	before, after, found := strings.Cut(string(text), tableHead)
	if !found {
		return fmt.Errorf("%s has no table that starts with %q", path, tableHead)
	}
	lines := slices.Collect(strings.Lines(after))
	end := 0
	for end < len(lines) && strings.HasPrefix(lines[end], "|") {
		end++
	}
	for _, r := range rows {
		if i := slices.IndexFunc(lines[:end], func(l string) bool { return strings.HasPrefix(l, r.key()) }); i >= 0 {
			lines[i] = r.String()
		} else {
			lines = slices.Insert(lines, end, r.String())
			end++
		}
	}
	return os.WriteFile(path, []byte(before+tableHead+strings.Join(lines, "")), 0o644)
}
