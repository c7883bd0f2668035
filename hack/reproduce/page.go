package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"example.org/flowbed/results"
)

const introduction = `# The papers, reproduced

Each experiment is a built-in testbed: ` + "`flowbed run NAME` repeats it and `flowbed show NAME`" + ` prints its file.
A claim is **reproduced** if all its bounds hold, **partly** if some do, and **not reproduced** if none does.
The bounds are the project's reading of the claim, and are judged on the mean. A verdict that is **within the noise** or
**from too few runs** [may change](testbed-file.md#paper) when the testbed is run again; a larger ` + "`--repeat`" + ` narrows it.
Figures are in the paper's units, and × is a ratio of means on the same seeds.

` + "`sudo go run ./hack/reproduce [NAME...]`" + ` runs the testbeds and writes this page, so edit the testbeds and not the page.
All of them take about 40 minutes on 2 quiet cores, and the longest 3.

`

// marker starts a section, and carries what the index needs of it.
const (
	markerStart = "<!-- testbed "
	markerRest  = "%s %d %d %d %d -->"
)

func save(name string, data []byte) error {
	return results.Save(name, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// updatePage replaces one section, and drops those that have left the catalogue.
func updatePage(file string, catalogue []string, fresh section) error {
	old, err := os.ReadFile(file)
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return err
	}
	sections := map[string]section{}
	for _, part := range strings.Split(string(old), markerStart)[1:] {
		var s section
		head, body, _ := strings.Cut(part, "\n")
		if _, err := fmt.Sscanf(head, markerRest, &s.name, &s.tally[0], &s.tally[1], &s.tally[2], &s.tally[3]); err != nil {
			return fmt.Errorf("%s: the marker %q is damaged: %w", file, head, err)
		}
		s.body = body
		sections[s.name] = s
	}
	sections[fresh.name] = fresh

	var index, bodies strings.Builder
	var total tally
	row := func(name string, t tally) {
		fmt.Fprintf(&index, "| %s |", name)
		for _, n := range t {
			index.WriteString(strings.Replace(fmt.Sprintf(" %d |", n), " 0 ", " ", 1))
		}
		index.WriteString("\n")
	}
	index.WriteString("| claims of | reproduced | partly | not reproduced | not judged |\n|---|--:|--:|--:|--:|\n")
	for _, name := range catalogue {
		s, ok := sections[name]
		if !ok {
			continue
		}
		row(fmt.Sprintf("[%s](#%[1]s)", name), s.tally)
		for i, n := range s.tally {
			total[i] += n
		}
		fmt.Fprintf(&bodies, "\n"+markerStart+markerRest+"\n%s\n", name, s.tally[0], s.tally[1], s.tally[2], s.tally[3], strings.TrimSpace(s.body))
	}
	row("all", total)
	return save(file, []byte(introduction+index.String()+bodies.String()))
}
