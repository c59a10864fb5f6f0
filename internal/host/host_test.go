package host

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestDarwinReleases(t *testing.T) {
	for release, keeps := range map[string]bool{
		"": false, "21": false, "19.6.0": false, "21.2.0": false, "21.3.0": true, "21.10.0": true, "22.0.0": true,
	} {
		assert.Equal(t, keeps, darwinKeepsMasks(release), release)
	}
}
