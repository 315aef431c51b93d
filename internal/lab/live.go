package lab

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/hiddenvi/hiddenvi/internal/atomicfile"
	"github.com/hiddenvi/hiddenvi/internal/home"
)

// The live figures are a WebAssembly program, and the script of the worker that runs it.
const (
	liveSource  = "figures/live/wasm"
	liveScript  = "live.js"
	liveProgram = "live.wasm.gz"
	liveTitle   = "Compiling the live figures"
)

// Live compiles the live figures of the course in dir, and returns by name the files
// that a page needs. It needs Go, but not Jupyter. Progress may be nil.
func Live(ctx context.Context, dir string, progress io.Writer) (map[string][]byte, error) {
	out, err := os.MkdirTemp("", "hiddenvi-live-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(out) }()
	l := &Lab{Course: dir}
	if l.goRoot, err = findGo(ctx, dir); err != nil {
		return nil, err
	}
	if err := home.Step(progress, liveTitle, 0, func() error { return l.buildLive(ctx, out) }); err != nil {
		return nil, err
	}
	files := map[string][]byte{}
	for _, name := range []string{liveScript, liveProgram} {
		if files[name], err = os.ReadFile(filepath.Join(out, name)); err != nil {
			return nil, err
		}
	}
	return files, nil
}

// LiveLicences returns the licences of Go and of the other modules that [Live] compiles in, as one text.
func LiveLicences(ctx context.Context, dir string) ([]byte, error) {
	goRoot, err := findGo(ctx, dir)
	if err != nil {
		return nil, err
	}
	const format = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}\n{{end}}{{end}}"
	cmd := (&Lab{goRoot: goRoot}).goCommand(ctx, dir, "list", "-deps", "-f", format, "./"+liveSource)
	cmd.Env = append(cmd.Env, "GOOS=js", "GOARCH=wasm")
	modules, err := home.Output(cmd)
	if err != nil {
		return nil, err
	}
	var text []byte
	for _, line := range slices.Compact(slices.Sorted(strings.SplitSeq("Go\t"+goRoot+"\n"+modules, "\n"))) {
		name, root, ok := strings.Cut(line, "\t")
		if !ok {
			continue
		}
		for _, pattern := range []string{"LICEN[CS]E*", "COPYING*", "THIRD_PARTY_LICENSES/*"} {
			files, _ := fs.Glob(os.DirFS(root), pattern) // The patterns are well formed.
			for _, file := range files {
				if licence, err := os.ReadFile(filepath.Join(root, file)); err == nil { // It may be a directory.
					text = fmt.Appendf(text, "==== %s: %s\n\n%s\n\n", name, file, licence)
				}
			}
		}
	}
	return text, nil
}

// static returns the directory from which Jupyter serves this course's own files.
func (l *Lab) static() string { return filepath.Join(l.state, "static") }

// startLive runs first and then compiles the live figures, in the background. The end of
// ctx stops it. A call of wait returns once it has ended, and reports a failure on
// progress: the lessons work without the program.
func (l *Lab) startLive(ctx context.Context, first func()) (wait func(progress io.Writer)) {
	out, done := filepath.Join(l.static(), "hiddenvi"), make(chan struct{})
	var err error
	go func() {
		defer close(done)
		first()
		if err = l.buildLive(ctx, out); err != nil && ctx.Err() == nil {
			_ = os.RemoveAll(out) // An earlier program would not be that of the library.
		}
	}()
	return func(progress io.Writer) {
		_ = home.Step(progress, liveTitle, 2*time.Second, func() error { <-done; return err })
		if err != nil && ctx.Err() == nil && progress != nil {
			fmt.Fprintln(progress, "The live figures will show stored frames:", err)
		}
	}
}

// buildLive brings the files in out up to date with the course's source.
func (l *Lab) buildLive(ctx context.Context, out string) error {
	worker, err := os.ReadFile(filepath.Join(l.Course, liveSource, "worker.js"))
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("this copy of the course has no %s", liveSource)
	}
	support, err2 := os.ReadFile(filepath.Join(l.goRoot, "lib", "wasm", "wasm_exec.js"))
	if err := cmp.Or(err, err2, os.MkdirAll(out, 0o755)); err != nil {
		return err
	}
	// Go leaves a program that is up to date as it is. With -trimpath, a published one names no directory.
	program := filepath.Join(out, "live.wasm")
	cmd := l.goCommand(ctx, l.Course, "build", "-trimpath", "-ldflags=-s", "-gcflags=all=-dwarf=false", "-o", program, "./"+liveSource)
	cmd.Env = append(cmd.Env, "GOOS=js", "GOARCH=wasm")
	if _, err := home.Output(cmd); err != nil {
		return err
	}
	if err := compress(filepath.Join(out, liveProgram), program); err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(out, liveScript), append(support, worker...))
}

// compress writes a gzip of src to dst, unless the digest in its header shows that it is one already.
func compress(dst, src string) error {
	content, err := os.ReadFile(src)
	if err != nil {
		return err
	}
	sum := digest(content)
	old, _ := os.ReadFile(dst)
	if r, err := gzip.NewReader(bytes.NewReader(old)); err == nil && r.Comment == sum {
		return nil
	}
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	w.Comment = sum
	_, err = w.Write(content)
	if err := cmp.Or(err, w.Close()); err != nil {
		return err
	}
	return atomicfile.Write(dst, packed.Bytes())
}
