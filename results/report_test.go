package results

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.org/flowbed/results/internal/chart"
	"example.org/flowbed/results/internal/disk"
	"example.org/flowbed/topology"
)

func requireWellFormed(t *testing.T, document string) {
	t.Helper()
	for decoder := xml.NewDecoder(strings.NewReader(document)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return
		}
		require.NoError(t, err)
		if element, ok := token.(xml.StartElement); ok {
			require.NotEqual(t, "script", element.Name.Local)
		}
	}
}

func TestTheReportHasItsPartsInOrder(t *testing.T) {
	f := withPaper(open(t, onDisk(t, parse(t, wireless, topology.Overrides{Set: []string{"loss=0.1%,1%,10%"}}), Shard{}, nil)))
	require.NoError(t, WriteReport(Summarise(f)))
	page := readFile(t, f.Dir, ReportFile)
	for _, part := range []string{
		"18 runs, all ok", "<table", "veno &#43;20.0%", "A. Author", "150 packets/s", ">laptop</text>",
		">goodput (packets/s)</text>", ">mean RTT (ms)</text>", ">time (s)</text>", ">timeout</text>", "median lateness",
		"flowbed run testbed/testbed.yaml --set loss=0.1%,1%,10%",
	} {
		_, rest, found := strings.Cut(page, part)
		require.True(t, found, part)
		page = rest
	}
	for _, name := range []string{"network", "goodput", "gain", "timeouts", "throughput-delay", "link-utilisation", "time-p6", "estimates-p1"} {
		requireWellFormed(t, readFile(t, f.Dir, figuresDir, name+".svg"))
	}
	assert.Contains(t, readFile(t, f.Dir, figuresDir, "goodput.svg"), ">published</text>")
}

func TestUsersTextStaysText(t *testing.T) {
	const name = `=1+1</title><script>alert("x")</script>]]>&|[a](b)/../` + "\x1b[2J\n\x00"
	f := open(t, onDisk(t, parse(t, wireless+"expect: [{metric: goodput, min: 9Mbit}]\n", topology.Overrides{Repeat: "2"}), Shard{}, nil))
	testbed := &withPaper(f).Manifest.Testbed
	testbed.Name, testbed.Description, testbed.Source, testbed.Network.Nodes[0], testbed.Network.Links[1].Name = name, name, name, name, name
	testbed.Paper.Citation, testbed.Paper.Claims[0].Text, testbed.Paper.Units[0].Name = name, name, name
	testbed.Sweep[0].Values[1].Text, testbed.Sweep[1].Name = name, name
	for i := range f.Runs {
		run := &f.Runs[i]
		run.Flows[0].Name, run.Flows[0].Notes, run.Links[2].Name, run.Params = name, []string{name}, name, testbed.params(run.Point)
	}
	f.Runs[0].Status, f.Runs[0].Error = Failed, name
	c, _ := compared(t, f, f)
	a := Answer{Summarise(f), c}
	require.NoError(t, WriteReport(a.Summary))

	assert.NotContains(t, readFile(t, f.Dir, ReportFile), "<script")
	assert.Contains(t, readFile(t, f.Dir, ReportFile), "&lt;script&gt;")
	assert.NotContains(t, printed(t, a), "\x1b")
	figures, err := os.ReadDir(filepath.Join(f.Dir, figuresDir))
	require.NoError(t, err)
	for _, figure := range figures {
		assert.Regexp(t, `^[a-z0-9-]+\.svg$`, figure.Name())
		requireWellFormed(t, readFile(t, f.Dir, figuresDir, figure.Name()))
	}
	for _, file := range []string{flowsFile, linksFile} {
		records, err := csv.NewReader(strings.NewReader(readFile(t, f.Dir, file))).ReadAll()
		require.NoError(t, err)
		for _, record := range records {
			assert.NotContains(t, "\t"+strings.Join(record, "\t"), "\t=")
		}
	}
	var junit, markdown bytes.Buffer
	require.NoError(t, a.WriteJUnit(&junit))
	requireWellFormed(t, junit.String())
	require.NoError(t, a.WriteMarkdown(&markdown))
	assert.NotRegexp(t, `<script|[^\\]\[a\]`, markdown.String())
}

func TestTheSweptQuantityGetsAFittingAxis(t *testing.T) {
	for values, want := range map[string]chart.Axis{
		"0.01%, 0.1%, 1%, 10%":                {Label: "x (%)", Log: true},
		"0, 1%, 2%":                           {Label: "x (%)"},
		"1, 2, 4, 8, 16":                      {Label: "x"},
		"0.5bdp, 1bdp":                        {Label: "x (bandwidth-delay products)"},
		"0, 0.1%, 10%":                        {Label: "x", Categories: []string{"0", "0.1%", "10%"}},
		"12, 1bdp":                            {},
		"{d: 5ms, q: 1}, {d: 50ms, q: 1}":     {Label: "x: d (ms)"},
		"{name: a, d: 5ms}, {name: b, d: 1s}": {},
	} {
		var v topology.Variable
		v.Name = "x"
		require.NoError(t, json.Unmarshal([]byte("["+regexp.MustCompile(`[\w.%]+`).ReplaceAllString(values, `"$0"`)+"]"), &v.Values))
		f := folderOf(t, wireless, nil)
		f.Manifest.Testbed.Sweep = []topology.Variable{v}
		assert.Equal(t, want, Summarise(f).dimensions()[0].axis, values)
	}
}

func TestALegendNamesAVariableWhoseValuesSayNothingAlone(t *testing.T) {
	for label, want := range map[string]string{"true": "probe true", "veno": "veno"} {
		l := layout{series: &dimension{title: "probe", labels: []string{label}, index: func(row) int { return 0 }}}
		assert.Equal(t, want, l.seriesOf(row{}, chart.Bars).Name)
	}
}

// large writes a study of two senders at so many loss rates.
// Only the runs that the report will draw get series, at full length.
func large(t testing.TB, losses, repeats int) *Folder {
	t.Helper()
	values := make([]string, losses)
	for i := range values {
		values[i] = fmt.Sprintf("%g%%", float64(i)/100)
	}
	f := inMemory(parse(t, wireless, topology.Overrides{Set: []string{"loss=" + strings.Join(values, ",")}, Repeat: fmt.Sprint(repeats)}), nil)
	f.Dir = t.TempDir()
	w, err := openWriter(f.Dir, f.Manifest, nil, false)
	require.NoError(t, err)
	for _, run := range Summarise(f).tracedRuns(mostTraced) {
		require.NoError(t, w.dir.Write(seriesFile(run), w.series.encode(run, madeUpHistories(*run, 1000))))
	}
	require.NoError(t, w.dir.Write(runsFile, func(out io.Writer) error {
		for _, run := range f.Runs {
			run.Format = Format
			require.NoError(t, json.NewEncoder(out).Encode(run))
		}
		return nil
	}))
	require.NoError(t, w.Close())
	return f
}

func TestAThousandRunsMakeAReportUnder10MB(t *testing.T) {
	t.Parallel()
	f := large(t, 500, 1)
	require.NoError(t, WriteReport(Summarise(f)))
	page := readFile(t, f.Dir, ReportFile)
	assert.Contains(t, page, "1000 runs, all ok")
	assert.Less(t, len(page), 10_000_000)
}

func TestFiguresBeyondTheBudgetAreLinked(t *testing.T) {
	dir := onDisk(t, parse(t, wireless, topology.Overrides{Repeat: "1"}), Shard{}, nil)
	folder, err := disk.Open(dir)
	require.NoError(t, err)
	r := reporter{Summary: Summarise(open(t, dir)), dir: folder, budget: 20_000}
	require.NoError(t, errors.Join(r.write(), folder.Close()))
	assert.Less(t, len(readFile(t, dir, ReportFile)), 50_000)
	assert.Contains(t, readFile(t, dir, ReportFile), `no room for it in this page: <a href="figures/time-p4.svg">`)
	assert.FileExists(t, filepath.Join(dir, figuresDir, "time-p4.svg"))
}

// BenchmarkStudy shows how report and compare grow with a study.
func BenchmarkStudy(b *testing.B) {
	for _, runs := range []int{1000, 10_000} {
		dir := large(b, runs/20, 10).Dir
		b.Run(fmt.Sprint("report/", runs), func(b *testing.B) {
			var s *Summary
			for b.Loop() {
				s = Summarise(open(b, dir))
				require.NoError(b, WriteReport(s))
			}
			var memory runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.HeapAlloc)/1e6, "MB-held")
			b.ReportMetric(float64(len(readFile(b, s.Dir, ReportFile)))/1e6, "MB-html")
		})
		b.Run(fmt.Sprint("compare/", runs), func(b *testing.B) {
			for b.Loop() {
				c, err := Compare(open(b, dir), open(b, dir), DefaultTolerance)
				require.NoError(b, err)
				require.NoError(b, Answer{Comparison: c}.WriteText(io.Discard))
			}
		})
	}
}
