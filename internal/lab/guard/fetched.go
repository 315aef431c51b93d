package guard

import (
	"os"
	"path/filepath"
)

// Fetched knows the imports for which `go get` has nothing left to do, so that a
// cell need not wait for it. The zero value is ready for use.
type Fetched struct {
	modules string // go.mod and go.work, as `go get` left them
	imports map[string]bool
}

// Add notes that `go get` has succeeded in dir on a program with these imports.
// It only adds requirements, so earlier imports stay fetched.
func (f *Fetched) Add(dir string, imports []string) {
	if f.imports == nil {
		f.imports = map[string]bool{}
	}
	for _, path := range imports {
		f.imports[path] = true
	}
	f.modules = modules(dir)
}

// Has reports whether all the imports have been added. It first forgets them
// if something else has changed the modules in dir.
func (f *Fetched) Has(dir string, imports []string) bool {
	if f.modules != modules(dir) {
		*f = Fetched{}
		return false
	}
	for _, path := range imports {
		if !f.imports[path] {
			return false
		}
	}
	return true
}

func modules(dir string) string {
	mod, _ := os.ReadFile(filepath.Join(dir, "go.mod"))
	work, _ := os.ReadFile(filepath.Join(dir, "go.work"))
	return string(mod) + "\x00" + string(work)
}
