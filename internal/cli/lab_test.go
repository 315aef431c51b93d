//go:build unix

package cli

import (
	"net"
	"os"
	"path/filepath"
	"testing"
)

func TestLabRefusals(t *testing.T) {
	t.Setenv("HIDDENVI_HOME", t.TempDir())
	t.Setenv("HIDDENVI_PYTHON", "")
	t.Chdir(t.TempDir())
	refuse(t, "--dir my-course", "lab")
	refuse(t, "comma", "lab", "--dir", "a,b")
	refuse(t, "not a directory", "lab", "--dir", tempFile(t, ""))
	refuse(t, "65535", "lab", "--port", "70000")
	refuse(t, "not an IP address", "lab", "--ip", "localhost:80")
	t.Setenv("JUPYTERHUB_SERVICE_URL", "")
	refuse(t, "for JupyterHub to run", "lab", "--hub")

	taken, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = taken.Close() }()
	_, port, _ := net.SplitHostPort(taken.Addr().String())
	refuse(t, "cannot use port "+port, "lab", "--port", port)

	bin := t.TempDir()
	t.Setenv("PATH", bin)
	refuse(t, "go is not on the PATH", "lab", "--dir", "course")
	for version, want := range map[string]string{"go1.20.3": "is go1.20.3", "go1.26.1": "install Python 3.11"} {
		if err := os.WriteFile(filepath.Join(bin, "go"), []byte("#!/bin/sh\necho "+version), 0o755); err != nil {
			t.Fatal(err)
		}
		refuse(t, want, "lab", "--dir", "course")
	}
}
