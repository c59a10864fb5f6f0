package compare

import (
	"fmt"
	"math"
	"slices"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/hist"
)

// A Collector exports a hist.Atomic as a Prometheus histogram. Its sum leaves out NaNs, where Prometheus's turns NaN.
type Collector struct {
	values *hist.Atomic[float64]
	desc   *prometheus.Desc
	bounds []float64 // without +Inf, whose bucket is the count of all values
}

// NewCollector takes upper bounds as Prometheus does: they increase, may end in +Inf, and are DefBuckets if there are none.
func NewCollector(name, help string, bounds []float64) (*Collector, error) {
	if len(bounds) == 0 {
		bounds = prometheus.DefBuckets
	}
	for i := 1; i < len(bounds); i++ {
		if bounds[i] <= bounds[i-1] {
			return nil, fmt.Errorf("%s: the bound %v does not exceed the one before it", name, bounds[i])
		}
	}
	if math.IsInf(bounds[len(bounds)-1], 1) {
		bounds = bounds[:len(bounds)-1]
	}
	// Between two infinite edges, bucket i is bin i, however few bounds there are.
	values, err := hist.NewAtomic(slices.Concat([]float64{math.Inf(-1)}, bounds, []float64{math.Inf(1)}), fbs.WithRightClosed(), fbs.WithClosedEnds())
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return &Collector{values, prometheus.NewDesc(name, help, nil, nil), slices.Clone(bounds)}, nil
}

// Observe implements prometheus.Observer.
func (c *Collector) Observe(z float64) { c.values.Add(z) }

// Describe implements prometheus.Collector.
func (c *Collector) Describe(ch chan<- *prometheus.Desc) { ch <- c.desc }

// Collect implements prometheus.Collector.
func (c *Collector) Collect(ch chan<- prometheus.Metric) {
	h, sum := c.values.Snapshot()
	count, buckets := uint64(0), map[float64]uint64{}
	for i, inBucket := range h.Counts() {
		if count += uint64(inBucket); i < len(c.bounds) {
			buckets[c.bounds[i]] = count
		}
	}
	ch <- prometheus.MustNewConstHistogram(c.desc, count+uint64(h.NaN()), sum, buckets)
}
