package lab

import (
	"bytes"
	"context"
	"embed"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/hiddenvi/hiddenvi/internal/atomicfile"
	"github.com/hiddenvi/hiddenvi/internal/home"
)

const gonbModule = "github.com/janpfeifer/gonb"

//go:embed guard/fetched.go guard/hints.go guard/memory.go guard/output.go guard/uses.go guard/glue/*.go
var guardFiles embed.FS

// patches lists the places where GoNB makes way for the functions in guard/glue.
var patches = []struct{ file, before, after string }{
	{"internal/dispatcher/dispatcher.go", "func handleExecuteRequest(", "func unguardedExecuteRequest("},
	{"internal/goexec/execcode.go", ") Compile(", ") unguardedCompile("},
	{"internal/goexec/execcode.go", "if !s.AutoGet {", "defer s.noteFetched(newDecls, &err); if !s.AutoGet || s.hasFetched(newDecls) {"},
	{"internal/jpyexec/jpyexec.go", ") Exec(", ") unguardedExec("},
}

// kernelPart is GoNB with package guard compiled in, and goimports.
func (l *Lab) kernelPart() home.Part {
	// JupyterLab copies the kernel's version into each notebook that it opens. If that
	// followed the reader's Go, merely reading a lesson would count as editing it.
	const version = " -X runtime.buildVersion=" + GoVersion
	part := l.goPart("gonb", "GoNB and goimports", version, l.guardKernel, gonbModule, "golang.org/x/tools/cmd/goimports")
	part.Pin += fmt.Sprint(patches) + string(encode(additions()))
	return part
}

// additions returns the files that GoNB gains, by their path in it.
func additions() map[string][]byte {
	files := map[string][]byte{}
	_ = fs.WalkDir(guardFiles, ".", func(name string, entry fs.DirEntry, _ error) error {
		data, _ := guardFiles.ReadFile(name)
		if into, glue := strings.CutPrefix(name, "guard/glue/"); glue {
			files["internal/"+strings.TrimSuffix(into, ".go")+"/guard.go"] = bytes.TrimPrefix(data, []byte("//go:build ignore"))
		} else if !entry.IsDir() {
			files["internal/"+name] = data
		}
		return nil
	})
	return files
}

// guardKernel makes the module in dir build GoNB from a guarded copy of its source.
func (l *Lab) guardKernel(ctx context.Context, dir string) error {
	if _, err := home.Output(l.goCommand(ctx, dir, "mod", "download", gonbModule)); err != nil {
		return err
	}
	source, err := home.Output(l.goCommand(ctx, dir, "list", "-m", "-f", "{{.Dir}}", gonbModule))
	if err != nil {
		return err
	}
	files := additions()
	err = fs.WalkDir(os.DirFS(source), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
		case name == "docs" || name == "examples":
			err = fs.SkipDir
		case !entry.IsDir():
			files[name], err = os.ReadFile(filepath.Join(source, name))
		}
		return err
	})
	if err != nil {
		return err
	}
	for _, p := range patches {
		if bytes.Count(files[p.file], []byte(p.before)) != 1 {
			return fmt.Errorf("this version of GoNB does not have %q just once in %s", p.before, p.file)
		}
		files[p.file] = bytes.Replace(files[p.file], []byte(p.before), []byte(p.after), 1)
	}
	for name, data := range files {
		if err := atomicfile.Write(filepath.Join(dir, "source", name), data); err != nil {
			return err
		}
	}
	_, err = home.Output(l.goCommand(ctx, dir, "mod", "edit", "-replace", gonbModule+"=./source"))
	return err
}
