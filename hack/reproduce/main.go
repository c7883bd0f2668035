// Command reproduce runs the built-in testbeds and regenerates
// docs/reproductions.md with its figures. Run it as root, from the top of the
// repository:
//
//	go run ./hack/reproduce [-reuse] [-results DIR] [NAME...]
//
// With names it runs only those, and keeps the others' sections.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"time"

	"example.org/flowbed/hack/internal/script"
	"example.org/flowbed/orchestrator"
	"example.org/flowbed/results"
	"example.org/flowbed/testbeds"
	"example.org/flowbed/topology"
)

var (
	resultsDir = flag.String("results", "flowbed-results/reproduce", "keep each testbed's results in `DIR`/NAME")
	docsDir    = flag.String("docs", "docs", "write the page and its figures under `DIR`")
	reuse      = flag.Bool("reuse", false, "keep the runs that a folder has, if the testbed still asks for the same; its claims may have changed")
	noRun      = flag.Bool("no-run", false, "like -reuse, but run nothing, and keep the section of a testbed that has no folder")
	jobs       = flag.Int("jobs", 0, "runs at once (default: as many as the machine holds)")
)

func main() { script.Main(reproduce) }

func reproduce(ctx context.Context) error {
	names := flag.Args()
	catalogue := slices.DeleteFunc(testbeds.Names(), func(name string) bool { return name == "quickstart" })
	for _, name := range names {
		if !slices.Contains(catalogue, name) {
			return fmt.Errorf("%s is not in the catalogue, which has %v", name, catalogue)
		}
	}
	if _, err := os.Stat(*docsDir); err != nil {
		return fmt.Errorf("%w; run this from the top of the repository", err)
	}
	if len(names) == 0 {
		names = catalogue
	}
	var problems []error
	for i, name := range names {
		log.Printf("%s (%d of %d)", name, i+1, len(names))
		// The page is written after each, so that a stop loses little.
		if err := reproduceOne(ctx, name, catalogue); ctx.Err() != nil {
			return ctx.Err()
		} else if err != nil {
			log.Print("  ", err)
			problems = append(problems, fmt.Errorf("%s: %w", name, err))
		}
	}
	return errors.Join(problems...)
}

func reproduceOne(ctx context.Context, name string, catalogue []string) error {
	testbed, err := orchestrator.Load(name, topology.Overrides{})
	if err != nil {
		return err
	}
	folder, err := measure(ctx, testbed, filepath.Join(*resultsDir, name))
	if err != nil {
		return err
	}
	now := &folder.Manifest.Testbed
	now.Description, now.Paper, now.Expect = testbed.Description, testbed.Paper, testbed.Expect
	summary := results.Summarise(folder)
	if err := results.WriteReport(summary); err != nil {
		return err
	}
	s, err := newSection(name, folder, summary)
	if err != nil {
		return err
	}
	log.Printf("  %s; %s", summary.Runs, s.tally)
	if err := updatePage(filepath.Join(*docsDir, "reproductions.md"), catalogue, s); err != nil {
		return err
	}
	if !summary.Complete() {
		return fmt.Errorf("%s; -reuse does the rest", summary.Runs)
	} else if !summary.Met() {
		return errors.New("an expect line does not hold: see " + filepath.Join(folder.Dir, results.ReportFile))
	}
	return nil
}

// measure returns the testbed's runs, making those that it may not reuse.
func measure(ctx context.Context, testbed *topology.Testbed, dir string) (*results.Folder, error) {
	if *reuse || *noRun {
		folder, ran, err := earlier(dir, testbed)
		switch {
		case *noRun, err == nil && results.Summarise(folder).Complete():
			return folder, err
		case err == nil:
			return orchestrator.Run(ctx, ran, orchestrator.Options{Out: dir, Jobs: *jobs, Resume: true})
		}
		log.Print("  ", err)
	}
	if err := os.Rename(dir, dir+time.Now().Format(".until-20060102-150405")); err != nil && !errors.Is(err, os.ErrNotExist) {
		return nil, err
	}
	return orchestrator.Run(ctx, testbed, orchestrator.Options{Out: dir, Jobs: *jobs})
}

// earlier opens a folder whose runs are those that testbed asks for, and
// returns the version of the testbed that made them.
func earlier(dir string, testbed *topology.Testbed) (*results.Folder, *topology.Testbed, error) {
	folder, err := results.Open(dir)
	if err != nil {
		return nil, nil, err
	}
	kept, ran := &folder.Manifest.Testbed, testbed
	if kept.Source != string(testbed.Bundle.Source) || !reflect.DeepEqual(kept.Overrides, testbed.Bundle.Overrides) {
		if ran, err = orchestrator.Load(filepath.Join(dir, "testbed", "testbed.yaml"), kept.Overrides); err != nil {
			return nil, nil, err
		}
	}
	same := ran.Repeat == testbed.Repeat && ran.Points() == testbed.Points() && folder.Manifest.Shard.Whole()
	for point := 1; same && point <= ran.Points(); point++ {
		same = reflect.DeepEqual(ran.Plan(point), testbed.Plan(point))
	}
	if !same {
		return nil, nil, errors.New(dir + " holds runs of another set-up")
	}
	return folder, ran, nil
}
