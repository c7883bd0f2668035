package schedule

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestLengthCountsTheWavesThatFit(t *testing.T) {
	jobs := slices.Repeat([]Job{{Load: 0.25, Length: time.Minute}}, 9)
	assert.Equal(t, time.Minute, Length(jobs, Limits{Most: 100, Target: 4}))
	assert.Equal(t, 3*time.Minute, Length(jobs, Limits{Most: 100, Target: 1}), "four fit the load")
	assert.Equal(t, 5*time.Minute, Length(jobs, Limits{Most: 2, Target: 4}))

	long := Job{Length: 4 * time.Minute}
	assert.Equal(t, 4*time.Minute, Length(append([]Job{long}, jobs[:3]...), Limits{Most: 2, Target: 4}), "the short ones pass beside it")
}
