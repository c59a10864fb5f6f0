package mem

import (
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
)

func TestSettingsAreHonoured(t *testing.T) {
	const on, off = "always [madvise] never\n", "always madvise [never]\n"
	for settings, want := range map[[2]string]bool{
		{on, on}: true, {off, on}: false, {on, off}: false,
		{on, "always [defer] defer+madvise madvise never\n"}: false,
		{on, "always defer [defer+madvise] madvise never\n"}: true,
	} {
		system := fstest.MapFS{"enabled": {Data: []byte(settings[0])}, "defrag": {Data: []byte(settings[1])}}
		assert.Equal(t, want, allowsHugePages(system), "%q", settings)
	}
	assert.False(t, allowsHugePages(fstest.MapFS{}))
	for ofThisSize, want := range map[string]bool{"always [inherit] madvise never\n": true, "always inherit madvise [never]\n": false} {
		system := fstest.MapFS{"enabled": {Data: []byte(on)}, "defrag": {Data: []byte(on)}, "hugepages-2048kB/enabled": {Data: []byte(ofThisSize)}}
		assert.Equal(t, want, allowsHugePages(system), ofThisSize)
	}
}
