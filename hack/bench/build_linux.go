package main

import (
	"cmp"
	_ "embed"
	"encoding/json"
	"fmt"
	"os/exec"
	"slices"
	"strconv"
	"strings"

	"example.org/flowbed/results"
)

//go:embed mininet_tree.py
var mininetScript string

const fanOut = 4

// tree is a testbed of nodes on shaped links, with a flow from the last leaf to
// one that is far from it.
func tree(nodes int) string {
	var names, links strings.Builder
	for i := 1; i < nodes; i++ {
		fmt.Fprintf(&names, ", n%d", i)
		fmt.Fprintf(&links, "  - {between: [n%d, n%d], rate: 10Mbit, delay: 5ms}\n", (i-1)/fanOut, i)
	}
	return fmt.Sprintf("nodes: [n0%s]\nlinks:\n%sflows: [{name: across, from: n%d, to: n%d, sender: reno, size: 100kB}]\n",
		&names, &links, nodes-1, nodes/3)
}

func (b *bench) build() ([]row, error) {
	small, err := b.medianBuild(100)
	if err != nil {
		return nil, err
	}
	large, err := b.medianBuild(1000)
	if err != nil {
		return nil, err
	}
	s, err := b.study(tree(1000))
	if err != nil {
		return nil, err
	}
	const about = 15 // "about 10 times"
	works := s.last().Status == results.OK && s.last().Flows[0].Completed
	thousand := row{
		what: "1,000 nodes", target: "works, in about 10 times the time and memory of 100",
		measured: fmt.Sprintf("a transfer across them is %s; %.1f s (%.1f times) and %.0f MB (%.1f times)",
			s.last().Status, large.Seconds, large.Seconds/small.Seconds, large.MB, large.MB/small.MB),
		met: works && large.Seconds <= about*small.Seconds && large.MB <= about*small.MB,
	}
	theirs, err := b.mininet(100)
	if err != nil {
		return []row{thousand}, fmt.Errorf("is Debian's mininet installed? %w", err)
	}
	return []row{{
		what: "build and tear down 100 nodes on shaped links", target: "10 times faster than Mininet",
		measured: fmt.Sprintf("%.2f s against %.1f s: %.0f times", small.Seconds, theirs, theirs/small.Seconds),
		met:      theirs >= 10*small.Seconds,
	}, thousand}, nil
}

func (b *bench) medianBuild(nodes int) (buildCost, error) {
	var costs [3]buildCost
	for i := range costs {
		out, process, err := execute(exec.CommandContext(b.ctx, "/proc/self/exe", "-nodes", strconv.Itoa(nodes)))
		if err == nil {
			err = json.Unmarshal(out, &costs[i])
		}
		if err != nil {
			return buildCost{}, err
		}
		costs[i].MB += process.peakMB
	}
	slices.SortFunc(costs[:], func(a, b buildCost) int { return cmp.Compare(a.Seconds, b.Seconds) })
	return costs[1], nil
}

// mininet runs in namespaces of its own, so that nothing of it outlasts it.
func (b *bench) mininet(nodes int) (seconds float64, err error) {
	cmd := exec.CommandContext(b.ctx, "unshare", "--net", "--pid", "--mount-proc", "--kill-child",
		"/usr/bin/python3", "-c", mininetScript, strconv.Itoa(nodes), strconv.Itoa(fanOut))
	out, _, err := execute(cmd)
	if err != nil {
		return 0, err
	}
	return strconv.ParseFloat(strings.TrimSpace(string(out)), 64)
}
