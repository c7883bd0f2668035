package results

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.org/flowbed/results/internal/text"
)

// room is how much of each part a document shows.
type room struct {
	rows, items int
	rest        string // where the rest is
	brief       bool   // say little of untrusted runs, and of what they leave unjudged
}

var (
	terminalRoom = room{rows: 120, items: 16, rest: "in " + ReportFile, brief: true}
	reportRoom   = room{rows: 1500, items: 500, rest: "in the output of `flowbed report --json`"}
)

func (r room) limit(items []string) []string { return text.Limit(items, r.items, r.rest) }

// table cuts a section's table to the room, and says so.
func (r room) table(s text.Section, rows int) text.Section {
	if rows > r.rows {
		s.Table = s.Table.Head(r.rows)
		s.Items = append([]string{fmt.Sprintf("and %s %s", text.Count(rows-r.rows, "more row"), r.rest)}, s.Items...)
	}
	return s
}

// headline says what ran, and how it went.
func (s *Summary) headline() string {
	name := text.Shorten(s.Testbed, 60)
	if shard := s.study.Manifest.Shard; !shard.Whole() {
		name += ", shard " + shard.String()
	}
	for _, v := range s.study.testbed.Sweep {
		if len(v.Values) == 1 {
			name += ", " + v.Name + "=" + valueLabel(v.Values[0])
		}
	}
	return name + ": " + s.Runs.String()
}

// String returns the counts in words.
func (t Tally) String() string {
	if t.OK == t.Planned && t.OK > 1 {
		return fmt.Sprintf("%d runs, all ok", t.OK)
	} else if t.OK == t.Planned {
		return text.Count(t.OK, "run") + ", ok"
	}
	words := fmt.Sprintf("%d of %s ok", t.OK, text.Count(t.Planned, "run"))
	labels := []Status{Untrusted, Failed, Interrupted, "not run"}
	for i, n := range []int{t.Untrusted, t.Failed, t.Interrupted, t.Missing} {
		if n > 0 {
			words += fmt.Sprintf(", %d %s", n, labels[i])
		}
	}
	return words
}

func (s *Summary) sections(r room) []text.Section {
	sections := []text.Section{{Title: s.headline()}, s.tableSection(r)}
	for _, section := range slices.Concat(
		[]text.Section{s.pairSection(r, false), s.noteSection(r), s.leftOutSection(r)},
		s.claimSections(r), []text.Section{s.expectationSection(r)},
	) {
		if !section.Empty() || section.Title != "" {
			sections = append(sections, section)
		}
	}
	return sections
}

// titled gives a section its title if it has anything to show.
func titled(title string, s text.Section) text.Section {
	if !s.Empty() {
		s.Title = title
	}
	return s
}

func (s *Summary) tableSection(r room) text.Section {
	rows := s.flowRows()
	section := r.table(text.Section{Table: s.flowTable(rows[:min(len(rows), r.rows)])}, len(rows))
	if signs := legend(section.Table); signs != "" {
		section.Items = append(section.Items, signs)
	}
	return section
}

func (s *Summary) pairSection(r room, all bool) text.Section {
	var lines []string
	bounded := false
	for _, p := range s.Pairs {
		if p.overFirst || all {
			lines, bounded = append(lines, phrase(p.setting, ": ", p.String())), bounded || p.Goodput.Runs > 1
		}
	}
	title := "Goodput on the same seeds, with 95% intervals"
	if !bounded {
		title = "Goodput on the same seed (one run each; --repeat 5 gives intervals)"
	}
	return titled(title, text.Section{Items: r.limit(lines)})
}

// noteSection says why figures are missing, once for each reason.
func (s *Summary) noteSection(r room) text.Section {
	notes := slices.Clone(s.study.Warnings)
	var reasons []string
	flows := wordSets{}
	for _, p := range s.study.points {
		for _, run := range p.ok {
			for i := range run.Flows {
				for _, note := range run.Flows[i].Notes {
					if flows[note] == nil {
						reasons = append(reasons, note)
					}
					flows.add(note, groupOf(&run.Flows[i]))
				}
			}
		}
	}
	for _, reason := range reasons {
		notes = append(notes, text.List(flows[reason], 4)+": "+reason)
	}
	return titled("Notes", text.Section{Items: r.limit(notes)})
}

// problem says why a run is left out.
func (run *Run) problem() string {
	why := run.Error
	if why == "" && run.Status == Untrusted && run.Fidelity != nil {
		why = strings.Join(run.Fidelity.Causes, "; ")
	}
	return phrase(string(run.Status), ": ", text.Shorten(why, 600))
}

func (p *point) runLabel(run *Run) string {
	return phrase(p.label, ", ", fmt.Sprint("repeat ", run.Repeat))
}

// leftOutSection puts failed runs first, and those that failed alike together.
func (s *Summary) leftOutSection(r room) text.Section {
	var problems, untrusted []string
	failed := map[string][]string{}
	for _, p := range s.study.points {
		for _, run := range p.runs {
			switch problem := run.problem(); {
			case run.Status == Failed:
				if failed[problem] = append(failed[problem], p.runLabel(run)); len(failed[problem]) == 1 {
					problems = append(problems, problem)
				}
			case run.Status == Untrusted && r.brief:
				problem, _, _ = strings.Cut(problem, "; ")
				problem, _, _ = strings.Cut(problem, " (the limit")
				untrusted = append(untrusted, text.Shorten(p.runLabel(run)+": "+problem, text.Columns-2))
			case run.Status == Untrusted:
				untrusted = append(untrusted, p.runLabel(run)+": "+problem)
			}
		}
	}
	var lines []string
	for _, problem := range problems {
		lines = append(lines, text.List(failed[problem], 1)+": "+problem)
	}
	if r.brief {
		r.items = 5
	}
	lines = r.limit(append(lines, untrusted...))
	if n := s.Runs.Missing + s.Runs.Interrupted; n > 0 {
		lines = append(lines, text.Count(n, "run")+" still to do: run the same command with --resume --out "+text.Shell(s.Dir))
	}
	return titled("Left out of the means", text.Section{Items: lines})
}

// claimSections gives each claim's verdict, with the checks that have a
// published figure or do not hold.
func (s *Summary) claimSections(r room) []text.Section {
	var sections []text.Section
	for _, c := range s.Claims {
		var lines []string
		for _, check := range c.Checks {
			if !check.runless && (check.Words.Published != "" || check.unmet()) {
				lines = append(lines, check.String())
			}
		}
		lines = text.Limit(lines, r.items/4, r.rest)
		if c.Finding != "" && (c.Verdict != Reproduced || c.Doubt != "") {
			lines = append(lines, "Finding: "+strings.TrimSpace(c.Finding))
		}
		sections = append(sections, text.Section{
			Title: fmt.Sprintf("Claim %s, %s: %s", c.Name, c.Words(), strings.TrimSpace(c.Text)), Items: lines,
		})
	}
	return sections
}

func (s *Summary) expectationVerdict() string {
	n := countOutcomes(s.Expectations)
	switch total := len(s.Expectations) - n[Shown]; {
	case len(s.study.testbed.Expect) > 0 && !s.study.Manifest.Shard.Whole():
		return "Expectations are judged when the shards are merged"
	case total == 0:
		return ""
	case n[Holds] == total:
		return fmt.Sprintf("Expectations: %d of %d hold", total, total)
	default:
		return fmt.Sprintf("Expectations: %d of %d NOT MET", total-n[Holds], total)
	}
}

func (s *Summary) expectationSection(r room) text.Section {
	var lines []string
	runless := 0
	for _, c := range s.Expectations {
		if c.runless && r.brief {
			runless++
		} else if c.unmet() {
			lines = append(lines, fmt.Sprintf("%s:%d: %s", cmp.Or(s.study.testbed.Path, s.Testbed), c.Expectation.Line, c))
		}
	}
	if lines = r.limit(lines); runless > 0 {
		lines = append(lines, fmt.Sprintf("%d cannot be judged, for want of an ok run", runless))
	}
	return text.Section{Title: s.expectationVerdict(), Items: lines}
}
