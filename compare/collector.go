package compare

import (
	"github.com/prometheus/client_golang/prometheus"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/hist"
)

// A Collector exports a hist.Atomic as a Prometheus histogram. Its sum leaves out NaNs, where Prometheus's turns NaN.
type Collector struct {
	*hist.Atomic[float64]
	desc   *prometheus.Desc
	bounds []float64
}

// NewCollector returns a histogram with at least two upper bounds, which must be finite.
func NewCollector(name, help string, bounds []float64) (*Collector, error) {
	a, err := hist.NewAtomic(bounds, fbs.WithRightClosed())
	if err != nil {
		return nil, err
	}
	return &Collector{a, prometheus.NewDesc(name, help, nil, nil), bounds}, nil
}

// Describe implements prometheus.Collector.
func (c *Collector) Describe(ch chan<- *prometheus.Desc) { ch <- c.desc }

// Collect implements prometheus.Collector.
func (c *Collector) Collect(ch chan<- prometheus.Metric) {
	h, sum := c.Snapshot()
	count, buckets := uint64(0), map[float64]uint64{}
	for i, inBucket := range append([]float64{h.Under()}, h.Counts()...) {
		count += uint64(inBucket)
		buckets[c.bounds[i]] = count
	}
	ch <- prometheus.MustNewConstHistogram(c.desc, count+uint64(h.Over()+h.NaN()), sum, buckets)
}
