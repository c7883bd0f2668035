package latemark

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"pgregory.net/rapid"
)

func TestAMarkHoldsTheLongestHoldUpWithinAFactorOfTwo(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		ecn := TOS(rapid.IntRange(0, 3).Draw(t, "ecn"))
		holdUps := rapid.SliceOfN(rapid.Int64Range(-1e6, 3e9), 1, 5).Draw(t, "hold-ups")
		tos := Punctual | ecn
		for _, late := range holdUps {
			tos = tos.Note(time.Duration(late))
		}
		assert.Equal(t, ecn, tos&3)
		if longest := time.Duration(slices.Max(holdUps)); longest < Least {
			assert.Zero(t, tos.Late())
		} else {
			assert.LessOrEqual(t, tos.Late(), longest)
			assert.Greater(t, 2*tos.Late(), longest)
		}
	})
}

func TestTheTopLevelStandsForAnyLongerHoldUp(t *testing.T) {
	assert.Equal(t, 16384*Least, Punctual.Note(time.Hour).Late())
}

func TestOtherCodePointsAreLeftAlone(t *testing.T) {
	const bestEffort, af41, expedited TOS = 0, 34 << 2, 46 << 2
	for _, tos := range []TOS{bestEffort, af41, expedited} {
		assert.Equal(t, tos, tos.Note(time.Second))
		assert.Zero(t, tos.Late())
	}
}
