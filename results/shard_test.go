package results

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"example.org/flowbed/topology"
)

func TestShardsSplitAStudyEvenly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		points, repeats, count := rapid.IntRange(1, 9).Draw(t, "points"), rapid.IntRange(1, 9).Draw(t, "repeats"), rapid.IntRange(1, 20).Draw(t, "shards")
		owners := map[runID]int{}
		for index := 1; index <= count; index++ {
			s, mine := Shard{index, count}, 0
			for n := range points * repeats {
				if id := (runID{n/repeats + 1, n%repeats + 1}); s.Has(id.point, id.repeat, repeats) {
					owners[id]++
					mine++
				}
			}
			require.Equal(t, mine, s.among(0, points*repeats))
			require.Less(t, max(mine*count-points*repeats, points*repeats-mine*count), count)
		}
		require.Len(t, owners, points*repeats)
		for _, n := range owners {
			require.Equal(t, 1, n)
		}
	})
}

func TestParseShard(t *testing.T) {
	for _, c := range []struct{ text, env, want string }{
		{"2/8", "", "2/8"},
		{"0/8", "", "they count from 1"},
		{"9/8", "", "no shard 9 of 8"},
		{"2", "", "write I/N"},
		{"auto", "", "neither SLURM_ARRAY_TASK_ID nor JOB_COMPLETION_INDEX"},
		{"auto", "~ID=0 ~MIN=0 ~MAX=3 ~COUNT=4", "1/4"},
		{"auto", "~ID=4 ~MIN=1 ~MAX=4 ~COUNT=4", "4/4"},
		{"auto", "~ID=20 ~MIN=10 ~MAX=30 ~STEP=10 ~COUNT=3", "2/3"},
		{"auto", "~ID=5 ~MIN=1 ~MAX=5 ~COUNT=3", "do not run evenly"},
		{"auto/8", "~ID=5 ~MIN=5 ~MAX=5 ~COUNT=1", "5/8"},
		{"auto", "~ID=x", "not a whole number"},
		{"auto/4", "JOB_COMPLETION_INDEX=0", "1/4"},
		{"auto", "JOB_COMPLETION_INDEX=3 FLOWBED_SHARDS=4", "4/4"},
		{"auto", "JOB_COMPLETION_INDEX=3", "write auto/N"},
	} {
		env := map[string]string{}
		for pair := range strings.FieldsSeq(strings.ReplaceAll(c.env, "~", "SLURM_ARRAY_TASK_")) {
			name, value, _ := strings.Cut(pair, "=")
			env[name] = value
		}
		if s, err := ParseShard(c.text, func(name string) string { return env[name] }); err != nil {
			assert.ErrorContains(t, err, c.want, c)
		} else {
			assert.Equal(t, c.want, s.String(), c)
		}
	}
}

func TestMerge(t *testing.T) {
	testbed := parse(t, wireless+"expect: [{metric: goodput, min: 1Mbit}]\n", topology.Overrides{})
	one, two, three := onDisk(t, testbed, Shard{1, 3}, nil), onDisk(t, testbed, Shard{2, 3}, nil), onDisk(t, testbed, Shard{3, 3}, nil)

	t.Run("gives the whole study", func(t *testing.T) {
		shard := Summarise(open(t, two))
		assert.True(t, shard.Complete())
		assert.Empty(t, shard.Expectations)

		out := t.TempDir()
		gaps, err := Merge(out, []string{three, one, two})
		require.NoError(t, err)
		assert.Empty(t, gaps)
		f := open(t, out)
		assert.Equal(t, open(t, onDisk(t, testbed, Shard{}, nil)).Runs, f.Runs)
		assert.Len(t, Summarise(f).Expectations, 4)
		_, err = f.Histories(&f.Runs[7])
		require.NoError(t, err)
		assert.Equal(t, "hello", readFile(t, out, "output/p2-r2-a1/stdout"))
	})
	t.Run("names gaps, which can be resumed", func(t *testing.T) {
		out, unfinished := t.TempDir(), onDisk(t, testbed, Shard{3, 3}, at(4, func(r *Run) { r.Status = "" }))
		gaps, err := Merge(out, []string{one, unfinished})
		require.NoError(t, err)
		require.Len(t, gaps, 2)
		assert.Contains(t, gaps[0], "shard 2/3 is missing, with its 4 runs: point 1 (sender=reno loss=0.1%) repeat 2, ")
		assert.Equal(t, "shard 3/3 is unfinished and lacks 1 run: point 4 (sender=veno loss=1%) repeat 3", gaps[1])
		assert.Equal(t, 5, Summarise(open(t, out)).Runs.Missing)
		w, err := Resume(out, testbed, testSetup)
		require.NoError(t, err)
		require.NoError(t, w.Close())
	})
	t.Run("refuses before it writes", func(t *testing.T) {
		for want, other := range map[string]string{
			"overlap: both have point 1":  onDisk(t, testbed, Shard{1, 2}, nil),
			"the seed was 1 and is now 7": onDisk(t, parse(t, string(testbed.Bundle.Source), topology.Overrides{Seed: "7"}), Shard{2, 3}, nil),
			"not a result folder":         t.TempDir(),
		} {
			out := filepath.Join(t.TempDir(), "out")
			_, err := Merge(out, []string{one, other})
			assert.ErrorContains(t, err, want)
			assert.NoDirExists(t, out)
		}
		_, err := Merge(one, []string{one, two})
		assert.ErrorIs(t, err, os.ErrExist)
	})
}
