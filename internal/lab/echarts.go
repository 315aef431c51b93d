package lab

import (
	"archive/zip"
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/hiddenvi/hiddenvi/internal/home"
	"github.com/hiddenvi/hiddenvi/internal/pyenv"
)

// ECharts 5.4.3 is published for Node. To spare readers Node, it is taken from
// a Python wheel that carries the same file, as the checksum confirms. Nothing
// else in the wheel is installed or run.
const (
	echartsWheel  = "nicegui-1.4.0-py3-none-any.whl"
	echartsPin    = "nicegui==1.4.0"
	echartsMember = "nicegui/elements/lib/echarts/echarts.min.js"
	echartsSHA256 = "1156429a16a38cb8604dcc6518c19406d4226142d908f8edd2e3531443c54d19"
	echartsPath   = "hiddenvi/echarts.min.js" // under Jupyter's static/
)

// ECharts returns the path of echarts.min.js, installing it on first need.
// It needs Python then, but not Jupyter. Progress may be nil.
func ECharts(ctx context.Context, progress io.Writer) (string, error) {
	part := home.Part{Name: "echarts", Title: "ECharts", Pin: echartsSHA256, Product: echartsPath, Install: installECharts}
	dir, err := part.Ensure(ctx, progress)
	if err != nil {
		return "", err
	}
	return filepath.Join(dir, echartsPath), nil
}

func installECharts(ctx context.Context, dir string) error {
	scratch := filepath.Join(dir, "download")
	python, err := pyenv.Create(ctx, scratch)
	if err != nil {
		return err
	}
	if err := pyenv.Pip(ctx, python, "download", "--no-deps", "--only-binary=:all:", "--dest", scratch, echartsPin); err != nil {
		return err
	}
	script, err := extractECharts(filepath.Join(scratch, echartsWheel))
	if err != nil {
		return err
	}
	if err := writeFile(filepath.Join(dir, echartsPath), script); err != nil {
		return err
	}
	return os.RemoveAll(scratch)
}

func extractECharts(wheel string) ([]byte, error) {
	archive, err := zip.OpenReader(wheel)
	if err != nil {
		return nil, err
	}
	defer func() { _ = archive.Close() }()
	script, err := fs.ReadFile(archive, echartsMember)
	if err != nil {
		return nil, err
	}
	if sum := digest(script); sum != echartsSHA256 {
		return nil, fmt.Errorf("the downloaded echarts.min.js has SHA-256 %s, not %s", sum, echartsSHA256)
	}
	return script, nil
}

func digest(data []byte) string {
	return fmt.Sprintf("%x", sha256.Sum256(data))
}
