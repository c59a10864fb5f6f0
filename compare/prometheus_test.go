package compare

import (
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
	for _, bounds := range [][]float64{prometheus.DefBuckets, prometheus.LinearBuckets(-10, 2.5, 9), prometheus.ExponentialBuckets(1e-4, 1.3, 60)} {
		ours, theirs := histograms(t, bounds)
		zs := slices.Concat(shapes.Probes(bounds, 100), shapes.LogNormal(0.04, 1, 5000, shapes.Rand(1)))
		require.True(t, slices.ContainsFunc(zs, math.IsNaN) && slices.Contains(zs, math.Inf(-1)))
		for _, z := range zs {
			ours.Add(z)
			theirs.Observe(z)
		}
		want := scrape(t, theirs)
		assert.Len(t, want, len(bounds)+2)
		assert.Equal(t, want, scrape(t, ours))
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
	run("Atomic.Add", ours.Add)
	run("Histogram.Observe", theirs.Observe)
}
