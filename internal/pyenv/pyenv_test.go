//go:build unix

package pyenv

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestFind(t *testing.T) {
	for name, c := range map[string]struct {
		scripts      map[string]string
		chosen, want string
	}{
		"none":           {want: "no Python is on the PATH: install Python 3.11"},
		"too old":        {scripts: map[string]string{"python3": "echo 9 True"}, want: "is Python 3.9: install Python 3.11"},
		"no venv":        {scripts: map[string]string{"python3": "echo 12 False"}, want: "apt install python3.12-venv"},
		"newer beside":   {scripts: map[string]string{"python3": "echo 9 True", "python3.12": "echo 12 True"}, want: "found python3.12"},
		"broken stub":    {scripts: map[string]string{"python3": "exit 127", "python": "echo 15 True"}, want: "found python"},
		"chosen":         {scripts: map[string]string{"python3": "echo 13 True", "mine": "echo 11 True"}, chosen: "mine", want: "found mine"},
		"chosen, absent": {scripts: map[string]string{"python3": "echo 13 True"}, chosen: "mine", want: Variable + ` is "mine"`},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			t.Setenv("PATH", dir)
			t.Setenv(Variable, c.chosen)
			for file, script := range c.scripts {
				if err := os.WriteFile(filepath.Join(dir, file), []byte("#!/bin/sh\n"+script), 0o755); err != nil {
					t.Fatal(err)
				}
			}
			path, err := find(t.Context())
			got := "found " + filepath.Base(path)
			if err != nil {
				got = err.Error()
			}
			if !strings.Contains(got, c.want) {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}
