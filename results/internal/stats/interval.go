// Package stats has the intervals and tests that results rest on. All assume
// that repeats are independent and their means roughly normal.
package stats

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Interval is an estimate with its 95% confidence interval.
type Interval struct {
	Value     float64
	Low, High float64
	Bounded   bool // false if the sample cannot bound the estimate
}

// Mean returns the mean of one or more values, with Student's interval.
func Mean(x []float64) Interval {
	if len(x) < 2 {
		return Interval{Value: x[0]}
	}
	mean, variance := stat.MeanVariance(x, nil)
	half := t95(len(x)-1) * math.Sqrt(max(variance, 0)/float64(len(x)))
	return Interval{mean, mean - half, mean + half, finite(mean + half)}
}

// PairedRatio returns mean(x)/mean(y), where x[i] and y[i] were measured on
// the same seed, with Fieller's interval. That has no bounds when mean(y)
// cannot be told from 0. There is no ratio when mean(y) is 0.
func PairedRatio(x, y []float64) (Interval, bool) {
	mx, my := stat.Mean(x, nil), stat.Mean(y, nil)
	ratio := Interval{Value: mx / my}
	if !finite(ratio.Value) || len(x) < 2 {
		return ratio, finite(ratio.Value)
	}
	// Solving for the distance d from the ratio, with e = x - ratio*y, avoids
	// subtracting large and nearly equal squares: d²my² = t²·var(e - d·y)/n.
	e := make([]float64, len(x))
	for i := range x {
		e[i] = x[i] - ratio.Value*y[i]
	}
	t := t95(len(x) - 1)
	k := t * t / float64(len(x))
	a := my*my - k*stat.Variance(y, nil)
	b := k * stat.Covariance(e, y, nil)
	root := math.Sqrt(max(b*b+a*k*stat.Variance(e, nil), 0))
	ratio.Low, ratio.High = ratio.Value+(-b-root)/a, ratio.Value+(-b+root)/a
	ratio.Bounded = a > 0 && finite(ratio.Low) && finite(ratio.High)
	return ratio, true
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

func student(df float64) distuv.StudentsT { return distuv.StudentsT{Sigma: 1, Nu: df} }

// quantiles remembers Student's, since a study asks for the same few many times.
var quantiles sync.Map

func quantile(p float64, df int) float64 {
	key := [2]float64{p, float64(df)}
	if t, ok := quantiles.Load(key); ok {
		return t.(float64)
	}
	t := student(float64(df)).Quantile(p)
	quantiles.Store(key, t)
	return t
}

func t95(df int) float64 { return quantile(0.975, df) }
