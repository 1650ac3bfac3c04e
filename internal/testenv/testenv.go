// Package testenv lets a test ask for an optional tool.
package testenv

import (
	"os"
	"os/exec"
	"testing"
)

// Tool returns the path of the first of the named programs that is installed. With none, it calls Missing.
func Tool(t testing.TB, names ...string) string {
	t.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	Missing(t, names[0])
	return ""
}

// Missing skips the test for want of a tool. In CI, which installs every tool, it fails the test instead.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("%s is not installed, and CI must not skip this test", what)
	}
	t.Skipf("%s is not installed", what)
}
