package lab

import (
	"bytes"
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestTheCompressedProgramFollowsItsSource(t *testing.T) {
	dir := t.TempDir()
	packed := filepath.Join(dir, liveProgram)
	for _, program := range []string{"first", "first", "second"} {
		put(t, dir, files{"live.wasm": program})
		if err := compress(packed, filepath.Join(dir, "live.wasm")); err != nil {
			t.Fatal(err)
		}
		content, _ := os.ReadFile(packed)
		r, err := gzip.NewReader(bytes.NewReader(content))
		if err != nil {
			t.Fatal(err)
		}
		if got, err := io.ReadAll(r); string(got) != program {
			t.Errorf("it holds %q (error %v), want %q", got, err, program)
		}
	}
}

func TestAFailedBuildLeavesNoProgram(t *testing.T) {
	l := &Lab{Course: t.TempDir(), state: t.TempDir()}
	put(t, l.static(), files{"hiddenvi/" + liveScript: "of an earlier library"})
	var progress strings.Builder
	l.startLive(t.Context(), func() {})(&progress)
	if !strings.Contains(progress.String(), "stored frames: this copy of the course has no "+liveSource) {
		t.Errorf("it said %q", progress.String())
	}
	if _, err := os.Stat(filepath.Join(l.static(), "hiddenvi", liveScript)); err == nil {
		t.Error("the earlier program is still served")
	}
}
