package compare

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"net/http/httptest"
	"regexp"
	"slices"
	"testing"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/shapes"
)

// scrape serves c on loopback, and returns the lines of its buckets and count.
func scrape(t *testing.T, c prometheus.Collector) []string {
	registry := prometheus.NewPedanticRegistry()
	registry.MustRegister(c)
	server := httptest.NewServer(promhttp.HandlerFor(registry, promhttp.HandlerOpts{}))
	defer server.Close()
	response, err := server.Client().Get(server.URL)
	require.NoError(t, err)
	body, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	require.NoError(t, response.Body.Close())
	return regexp.MustCompile(`(?m)^latency_(bucket|count).*`).FindAllString(string(body), -1)
}

func histograms(t testing.TB, bounds []float64) (*Collector, prometheus.Histogram) {
	ours, err := NewCollector("latency", "Seconds.", bounds)
	require.NoError(t, err)
	return ours, prometheus.NewHistogram(prometheus.HistogramOpts{Name: "latency", Help: "Seconds.", Buckets: bounds})
}

func TestScrapesAgree(t *testing.T) {
	inf := math.Inf(1)
	for _, bounds := range [][]float64{
		prometheus.DefBuckets, prometheus.LinearBuckets(-10, 2.5, 9), prometheus.ExponentialBuckets(1e-4, 1.3, 60),
		{1, 2, inf}, {1}, {inf}, {-inf, 0}, nil,
	} {
		ours, theirs := histograms(t, bounds)
		zs := slices.Concat(shapes.Probes(append([]float64{0}, bounds...), 100), shapes.LogNormal(0.04, 1, 5000, shapes.Rand(1)))
		require.True(t, slices.ContainsFunc(zs, math.IsNaN) && slices.Contains(zs, -inf))
		for _, z := range zs {
			ours.Observe(z)
			theirs.Observe(z)
		}
		want := scrape(t, theirs)
		assert.Contains(t, want, fmt.Sprint(`latency_bucket{le="+Inf"} `, len(zs)))
		assert.Equal(t, want, scrape(t, ours))
	}
}

func TestCollectorBounds(t *testing.T) {
	bounds := []float64{1, 2, math.Inf(1)}
	ours, _ := histograms(t, bounds)
	clear(bounds)
	for _, z := range []float64{0.5, 3, math.NaN()} {
		prometheus.Observer(ours).Observe(z)
	}
	assert.Equal(t, []string{`latency_bucket{le="1"} 1`, `latency_bucket{le="2"} 1`, `latency_bucket{le="+Inf"} 3`, "latency_count 3"}, scrape(t, ours))
	for _, bad := range [][]float64{{1, 1}, {2, 1}, {math.NaN()}} {
		_, err := NewCollector("latency", "Seconds.", bad)
		require.Error(t, err, "%v", bad)
	}
}

// Run it with -cpu 1,2.
func BenchmarkObserve(b *testing.B) {
	ours, theirs := histograms(b, prometheus.DefBuckets)
	zs := shapes.LogNormal(0.04, 1, 1<<16, shapes.Rand(1))
	run := func(name string, observe func(float64)) {
		b.Run("via="+name, func(b *testing.B) {
			b.RunParallel(func(pb *testing.PB) {
				for k := rand.IntN(len(zs)); pb.Next(); k++ {
					observe(zs[k%len(zs)])
				}
			})
		})
	}
	run("Atomic.Add", ours.Observe)
	run("Histogram.Observe", theirs.Observe)
}
