// Package lab installs JupyterLab with the GoNB kernel and runs it on a copy
// of the course.
//
// Everything goes under hiddenvi's home directory. The programs are shared;
// each course directory gets its own Jupyter configuration and its own kernel,
// named gonb, whose cells import the Go module in that directory.
package lab

import (
	"cmp"
	"context"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/hiddenvi/hiddenvi/internal/home"
	"github.com/hiddenvi/hiddenvi/internal/pyenv"
)

//go:embed requirements.txt
var requirements string

// Options adjust [Setup].
type Options struct {
	Progress io.Writer // nil is silent
	Packages []string  // pinned PyPI packages to install beside JupyterLab, in a separate copy of it
	Live     bool      // whether to compile the live figures, which only a browser needs
}

// A Lab is Jupyter, set up for one course directory.
type Lab struct {
	Course  string // the course directory
	Python  string // the interpreter that has JupyterLab
	ECharts string // the file echarts.min.js

	home   string // where the programs are
	goRoot string // the Go installation that compiles cells
	tools  string // the directory of gonb and goimports
	gopls  string // the directory of gopls, which may not be there yet
	state  string // this course's Jupyter configuration, data and log
}

// Setup installs whatever is missing, except gopls (see [Lab.InstallGopls]),
// and prepares a kernel for the course in dir. With nothing missing it needs
// no network.
func Setup(ctx context.Context, dir string, o Options) (*Lab, error) {
	if runtime.GOOS == "windows" {
		return nil, errors.New("GoNB does not run on Windows: use WSL or Docker, as docs/install.md describes")
	}
	l := new(Lab)
	var err error
	if l.Course, err = resolve(dir); err != nil {
		return nil, err
	}
	if l.home, err = home.Dir(); err != nil {
		return nil, err
	}
	if l.state, err = stateDir(l.Course); err != nil {
		return nil, err
	}
	if l.gopls, err = home.Path(l.goplsPart().Name, l.goplsPart().Pin); err != nil {
		return nil, err
	}
	if l.goRoot, err = findGo(ctx, l.Course); err != nil {
		return nil, err
	}
	awaitLive := func(io.Writer) {}
	if o.Live {
		building, stop := context.WithCancel(ctx)
		// Go uses the processors that pip leaves idle. If the kernel fails, its turn below says why.
		awaitLive = l.startLive(building, func() { _, _ = l.kernelPart().Ensure(building, nil) })
		defer func() { stop(); awaitLive(nil) }()
	}
	jupyter := pyenv.Set{Name: "jupyter", Title: "JupyterLab", Requirements: slices.Concat([]string{requirements}, o.Packages)}
	if l.Python, err = jupyter.Ensure(ctx, o.Progress); err != nil {
		return nil, err
	}
	if l.ECharts, err = ECharts(ctx, o.Progress); err != nil {
		return nil, err
	}
	if l.tools, err = l.kernelPart().Ensure(ctx, o.Progress); err != nil {
		return nil, err
	}
	if err := l.warm(ctx, o.Progress); err != nil {
		return nil, err
	}
	awaitLive(o.Progress)
	if err := cmp.Or(ctx.Err(), l.configure()); err != nil {
		return nil, err
	}
	return l, nil
}

// stateDir returns the directory for a course's Jupyter settings. They can live
// apart from the programs, so that a container keeps them in its volume.
func stateDir(course string) (string, error) {
	dir, err := home.Path("course", course)
	if parent := os.Getenv("HIDDENVI_STATE"); err == nil && parent != "" {
		return filepath.Abs(filepath.Join(parent, filepath.Base(dir)))
	}
	return dir, err
}

// resolve returns the one name by which a course directory is known.
func resolve(dir string) (string, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return "", err
	}
	if dir, err = filepath.EvalSymlinks(dir); err != nil {
		return "", err
	}
	if strings.Contains(dir, ",") { // GoNB splits its -go_work flag at commas.
		return "", fmt.Errorf("GoNB cannot use a path with a comma in it: move or rename %s", dir)
	}
	return dir, nil
}

// Environ returns the variables that point Jupyter's programs at this lab and
// away from the user's own Jupyter.
func (l *Lab) Environ() []string {
	return []string{
		"PATH=" + pathList(filepath.Dir(l.Python), os.Getenv("PATH")),
		"JUPYTER_CONFIG_DIR=" + filepath.Join(l.state, "config"),
		"JUPYTER_DATA_DIR=" + filepath.Join(l.state, "data"),
		"JUPYTER_RUNTIME_DIR=" + filepath.Join(l.state, "runtime"),
		"JUPYTER_PREFER_ENV_PATH=0",
		"JUPYTER_CONFIG_PATH=",
		"JUPYTER_PATH=",
		"JUPYTERLAB_DIR=",
		"JUPYTERLAB_SETTINGS_DIR=",
		"JUPYTERLAB_WORKSPACES_DIR=",
		"IPYTHONDIR=" + filepath.Join(l.state, "ipython"),
	}
}

// Command returns a command that runs the lab's Python in the course
// directory, for example with the arguments "-m", "nbconvert".
func (l *Lab) Command(ctx context.Context, args ...string) *exec.Cmd {
	cmd := home.Command(ctx, l.Python, append([]string{"-I"}, args...)...)
	cmd.Dir = l.Course
	cmd.Env = append(cmd.Environ(), l.Environ()...)
	return cmd
}

func pathList(dirs ...string) string {
	return strings.Join(dirs, string(filepath.ListSeparator))
}
