//go:build ignore

package goexec

import (
	"os"

	"github.com/janpfeifer/gonb/internal/guard"
	"github.com/janpfeifer/gonb/internal/kernel"
)

var fetched guard.Fetched

// Compile wraps GoNB's own. The compiler and the linker are too short-lived to
// gain from collecting garbage often. The cell's program keeps Go's default.
func (s *State) Compile(msg kernel.Message, lines []CellIdAndLine) error {
	if _, chosen := os.LookupEnv("GOGC"); !chosen && os.Setenv("GOGC", "400") == nil {
		defer os.Unsetenv("GOGC")
	}
	err := s.unguardedCompile(msg, lines)
	if err != nil {
		fetched = guard.Fetched{} // An imported package may have come to need another module.
	}
	return err
}

func (s *State) hasFetched(program *Declarations) bool {
	return !s.CellIsTest && fetched.Has(s.TempDir, importPaths(program))
}

// noteFetched is deferred until `go get` has run.
func (s *State) noteFetched(program *Declarations, err *error) {
	if s.AutoGet && !s.CellIsTest && *err == nil {
		fetched.Add(s.TempDir, importPaths(program))
	}
}

func importPaths(program *Declarations) (paths []string) {
	for _, i := range program.Imports {
		paths = append(paths, i.Path)
	}
	return paths
}
