package stats

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
)

// Each 95% interval must hold the truth in 95% of many samples.
func TestIntervalsCoverTheTruth(t *testing.T) {
	const samples = 4000
	random, covered := rand.New(rand.NewPCG(3, 4)), map[string]float64{}
	count := func(name string, i Interval, truth float64) {
		if i.Bounded && i.Low <= truth && truth <= i.High {
			covered[name] += 1.0 / samples
		}
	}
	for range samples {
		var x, y, z [6]float64
		for i := range x {
			seed := 10 * random.NormFloat64()
			x[i], y[i], z[i] = 120+seed+4*random.NormFloat64(), 100+seed+random.NormFloat64(), 100+30*random.NormFloat64()
		}
		ratio, _ := PairedRatio(x[:], y[:])
		count("mean", Mean(x[:]), 120)
		count("ratio", ratio, 1.2)
		count("paired", Paired(x[:], y[:], 0).Interval(), 20)
		count("welch", Welch(x[:], z[:], 0).Interval(), 20)
	}
	assert.Len(t, covered, 4)
	for name, share := range covered {
		assert.InDelta(t, 0.95, share, 0.012, name)
	}
}

func TestTooLittleGivesNoBounds(t *testing.T) {
	assert.False(t, Mean([]float64{1}).Bounded)
	assert.Equal(t, 1.0, Paired([]float64{9}, []float64{1}, 0).P())
	ratio, _ := PairedRatio([]float64{1, 2, 3}, []float64{0, 0, 1})
	assert.False(t, ratio.Bounded, "the divisor cannot be told from 0")
	_, ok := PairedRatio([]float64{1, 2}, []float64{0, 0})
	assert.False(t, ok)
}

func TestHolmStepsDownAndStopsAtTheFirstMiss(t *testing.T) {
	assert.Equal(t, []bool{false, true, false, true}, Holm([]float64{0.04, 0.016, 0.03, 0.012}, 0.05))
}

func TestTheAdvisedRepeatsFindTheDifferenceNineTimesInTen(t *testing.T) {
	const size, alpha, samples = 10, 0.001, 2000
	n := Difference{Error: 4, DF: 3, N: 4}.RepeatsToDetect(size, alpha) // a pair's spread is 8
	random, found := rand.New(rand.NewPCG(5, 6)), 0.0
	for range samples {
		x := make([]float64, n)
		for i := range x {
			x[i] = size + 8*random.NormFloat64()
		}
		if Paired(x, make([]float64, n), 0).P() <= alpha {
			found += 1.0 / samples
		}
	}
	assert.InDelta(t, 0.92, found, 0.05)
}
