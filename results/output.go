package results

import (
	"fmt"
	"io"

	"example.org/flowbed/results/internal/disk"
	"example.org/flowbed/results/internal/junit"
	"example.org/flowbed/results/internal/text"
)

// Answer is a study's summary, a comparison of two, or both.
type Answer struct {
	*Summary
	Comparison *Comparison `json:"comparison,omitempty"`
}

func (a Answer) sections() []text.Section {
	var sections []text.Section
	if a.Summary != nil {
		sections = a.Summary.sections(terminalRoom)
	}
	if a.Comparison != nil {
		sections = append(sections, a.Comparison.sections()...)
	}
	return sections
}

// WriteText writes the answer for a terminal of 100 columns.
func (a Answer) WriteText(w io.Writer) error { return text.WriteTerminal(w, a.sections()) }

// WriteText writes the table and the verdicts for a terminal of 100 columns.
func (s *Summary) WriteText(w io.Writer) error { return Answer{Summary: s}.WriteText(w) }

// WriteMarkdown writes the answer in GitHub's Markdown.
func (a Answer) WriteMarkdown(w io.Writer) error { return text.WriteMarkdown(w, a.sections()) }

// WriteJSON writes a summary, with the comparison inside it if there is one,
// or a comparison alone.
func (a Answer) WriteJSON(w io.Writer) error {
	if a.Summary == nil {
		return writeJSON(w, a.Comparison)
	}
	return writeJSON(w, a)
}

// WriteJUnit writes a test case for each point, expectation and comparison.
func (a Answer) WriteJUnit(w io.Writer) error {
	var suites []junit.Suite
	if a.Summary != nil {
		suites = append(suites, a.runSuite(), a.expectationSuite())
	}
	if a.Comparison != nil {
		suites = append(suites, a.Comparison.suite())
	}
	return junit.Write(w, suites)
}

// Save writes a file with one of an answer's Write methods. Under sudo a new
// file belongs to the invoking user.
func Save(name string, write func(io.Writer) error) error { return disk.Save(name, write) }

func (s *Summary) runSuite() junit.Suite {
	suite := junit.Suite{Name: text.Line(s.Testbed) + ".runs"}
	for i, p := range s.study.points {
		c := junit.Case{Name: phrase("runs", " at ", p.label), Message: s.Points[i].Runs.String()}
		for _, run := range p.runs {
			if run.Status != OK {
				c.Result, c.Message = junit.Error, fmt.Sprintf("%s; repeat %d: %s", c.Message, run.Repeat, run.problem())
			}
		}
		suite.Cases = append(suite.Cases, c)
	}
	if s.Runs.Missing > 0 {
		suite.Cases = append(suite.Cases, junit.Case{Name: "every run was made", Result: junit.Error, Message: s.Runs.String()})
	}
	return suite
}

func (s *Summary) expectationSuite() junit.Suite {
	suite := junit.Suite{Name: text.Line(s.Testbed) + ".expect"}
	results := map[Outcome]junit.Result{Fails: junit.Failure, Unjudged: junit.Error}
	for _, c := range s.Expectations {
		suite.Cases = append(suite.Cases, junit.Case{
			Name: text.Line(phrase(c.What, ": ", c.Words.Wanted)), Result: results[c.Outcome], Message: text.Line(c.String()),
		})
	}
	return suite
}
