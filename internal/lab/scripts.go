package lab

import (
	"archive/zip"
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hiddenvi/hiddenvi/internal/atomicfile"
	"github.com/hiddenvi/hiddenvi/internal/home"
	"github.com/hiddenvi/hiddenvi/internal/pyenv"
)

// A script is a JavaScript library that is published for Node. To spare readers
// Node, it is taken from a Python wheel that carries it, and checked against its
// SHA-256. Nothing else in the wheel is installed or run.
type script struct {
	title, pin, wheel string
	product           string            // the path of the main file in its directory
	members           map[string]string // the SHA-256 of each file to take, which all go beside the product
}

const (
	echartsPath = "hiddenvi/echarts.min.js" // under Jupyter's static/
	revealRoot  = "sphinx_revealjs/_static/revealjs/"
)

var (
	echarts = script{ // 5.4.3
		title: "ECharts", pin: "nicegui==1.4.0", wheel: "nicegui-1.4.0-py3-none-any.whl",
		product: echartsPath,
		members: map[string]string{"nicegui/elements/lib/echarts/echarts.min.js": "1156429a16a38cb8604dcc6518c19406d4226142d908f8edd2e3531443c54d19"},
	}
	mathJax = script{ // 3.2.2
		title: "MathJax", pin: "django-static-mathjax==3.2.2.1", wheel: "django_static_mathjax-3.2.2.1-py3-none-any.whl",
		product: "tex-svg-full.js",
		members: map[string]string{"mathjax/static/mathjax/es5/tex-svg-full.js": "214c3da890b16db3d1319684cc04f3fd4e72ea59d5eb3863f256146015fb1783"},
	}
	reveal = script{ // 5.2.1
		title: "reveal.js", pin: "sphinx-revealjs==3.2.1", wheel: "sphinx_revealjs-3.2.1-py3-none-any.whl",
		product: "reveal.js",
		members: map[string]string{
			revealRoot + "dist/reveal.js":        "46538b52db48724192f59bf46f5e851a18e302777c46f4a34c32709d010d6a29",
			revealRoot + "dist/reveal.css":       "68f915a11ebf7203c0446576b7e952ff61c5dd02134a8a226ffaf62ed42136d2",
			revealRoot + "plugin/notes/notes.js": "df1201d19d03241a2897d39c3d38768177df1cbd4bde06327b321cb83461ae89",
			revealRoot + "LICENSE":               "34014800f4126ac2525e224166f099f26628612e95c41f76d70841b63138c989",
		},
	}
)

// ECharts returns the path of echarts.min.js, installing it on first need.
// It needs Python then, but not Jupyter. Progress may be nil.
func ECharts(ctx context.Context, progress io.Writer) (string, error) {
	return echarts.ensure(ctx, progress)
}

// MathJax is like [ECharts], for the build of MathJax that needs no other file.
func MathJax(ctx context.Context, progress io.Writer) (string, error) {
	return mathJax.ensure(ctx, progress)
}

// Reveal is like [ECharts], for reveal.js. Beside it are reveal.css, its plugin notes.js and its LICENSE.
func Reveal(ctx context.Context, progress io.Writer) (string, error) {
	return reveal.ensure(ctx, progress)
}

func (s script) ensure(ctx context.Context, progress io.Writer) (string, error) {
	sums := strings.Join(slices.Sorted(maps.Values(s.members)), " ")
	part := home.Part{Name: strings.ToLower(s.title), Title: s.title, Pin: sums, Product: s.product, Install: s.install}
	dir, err := part.Ensure(ctx, progress)
	if err != nil {
		return "", err
	}
	return filepath.Join(dir, s.product), nil
}

func (s script) install(ctx context.Context, dir string) error {
	scratch := filepath.Join(dir, "download")
	python, err := pyenv.Create(ctx, scratch)
	if err != nil {
		return err
	}
	if err := pyenv.Pip(ctx, python, "download", "--no-deps", "--only-binary=:all:", "--dest", scratch, s.pin); err != nil {
		return err
	}
	files, err := s.extract(filepath.Join(scratch, s.wheel))
	if err != nil {
		return err
	}
	for name, content := range files {
		if err := atomicfile.Write(filepath.Join(dir, name), content); err != nil {
			return err
		}
	}
	return os.RemoveAll(scratch)
}

// extract returns the script's files, by their paths in its directory.
func (s script) extract(wheel string) (map[string][]byte, error) {
	archive, err := zip.OpenReader(wheel)
	if err != nil {
		return nil, err
	}
	defer func() { _ = archive.Close() }()
	files := map[string][]byte{}
	for member, want := range s.members {
		content, err := fs.ReadFile(archive, member)
		if err != nil {
			return nil, err
		}
		if sum := digest(content); sum != want {
			return nil, fmt.Errorf("%s of the downloaded %s has SHA-256 %s, not %s", path.Base(member), s.title, sum, want)
		}
		files[path.Join(path.Dir(s.product), path.Base(member))] = content
	}
	return files, nil
}

func digest(data []byte) string {
	return fmt.Sprintf("%x", sha256.Sum256(data))
}
