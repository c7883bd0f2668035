package text

import (
	"fmt"
	"io"
	"strings"
)

// Section is a part of a document. Any field may be empty.
type Section struct {
	Title string
	Table Table
	Items []string // a list, after the table
	Code  []string // lines to show as they are
}

// Empty reports whether there is nothing under the title.
func (s Section) Empty() bool { return s.Table.Rows()+len(s.Items)+len(s.Code) == 0 }

// Limit returns at most n items, and then one that counts the rest and says
// where they are.
func Limit(items []string, n int, where string) []string {
	if len(items) <= n+1 {
		return items
	}
	return append(items[:n:n], fmt.Sprintf("and %d more %s", len(items)-n, where))
}

// WriteTerminal lays sections out for a terminal.
func WriteTerminal(w io.Writer, sections []Section) error {
	var b strings.Builder
	for i, s := range sections {
		if i > 0 {
			b.WriteString("\n")
		}
		indent := ""
		if s.Title != "" {
			wrap(&b, s.Title, "", "")
			indent = gap
		}
		if s.Table.Rows() > 0 {
			s.Table.terminal(&b, indent)
		}
		for _, item := range s.Items {
			wrap(&b, item, indent, indent+gap+gap)
		}
		for _, line := range s.Code {
			b.WriteString(indent + gap + Line(line) + "\n")
		}
	}
	_, err := io.WriteString(w, b.String())
	return err
}

// wrap breaks a line at spaces.
func wrap(b *strings.Builder, s, first, rest string) {
	b.WriteString(first)
	used := len(first)
	for i, word := range strings.Split(Line(s), " ") {
		switch width := Width(word); {
		case i == 0:
			used += width
		case used+1+width > Columns:
			b.WriteString("\n" + rest)
			used = len(rest) + width
		default:
			b.WriteString(" ")
			used += 1 + width
		}
		b.WriteString(word)
	}
	b.WriteString("\n")
}

// WriteMarkdown writes sections in GitHub's Markdown, under the first one's
// title.
func WriteMarkdown(w io.Writer, sections []Section) error {
	var b strings.Builder
	level := "## "
	for _, s := range sections {
		if s.Title != "" {
			b.WriteString(level + Markdown(s.Title) + "\n\n")
			level = "### "
		}
		if s.Table.Rows() > 0 {
			s.Table.markdown(&b)
			b.WriteString("\n")
		}
		for _, item := range s.Items {
			b.WriteString("- " + Markdown(strings.TrimSpace(item)) + "\n")
		}
		if len(s.Items) > 0 {
			b.WriteString("\n")
		}
		if len(s.Code) > 0 {
			fence := "```"
			for code := strings.Join(s.Code, "\n"); strings.Contains(code, fence); {
				fence += "`"
			}
			b.WriteString(fence + "\n")
			for _, line := range s.Code {
				b.WriteString(Line(line) + "\n")
			}
			b.WriteString(fence + "\n\n")
		}
	}
	_, err := io.WriteString(w, b.String())
	return err
}
