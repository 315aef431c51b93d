package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// succeed runs the command and returns its standard output.
func succeed(t *testing.T, args ...string) string {
	t.Helper()
	var stdout, stderr strings.Builder
	if status := Main(t.Context(), args, &stdout, &stderr); status != 0 {
		t.Fatalf("%v: exit status %d: %s", args, status, &stderr)
	}
	return stdout.String()
}

// refuse checks that the command fails with one line that mentions want.
func refuse(t *testing.T, want string, args ...string) {
	t.Helper()
	var stdout, stderr strings.Builder
	status := Main(t.Context(), args, &stdout, &stderr)
	message := stderr.String()
	if status == 0 || stdout.Len() > 0 || !strings.Contains(message, want) || strings.Count(message, "\n") != 1 {
		t.Errorf("%v: status %d, stdout %q, stderr %q; want one line with %q", args, status, &stdout, message, want)
	}
}

// tempFile writes content to a new file and returns its path.
func tempFile(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "input.csv")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestUnknownVerbs(t *testing.T) {
	refuse(t, "walk", "walk")
	refuse(t, "marathon", "run", "marathon")
}
