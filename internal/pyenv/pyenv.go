// Package pyenv installs pinned sets of PyPI packages, each into a virtual
// environment of its own under hiddenvi's home directory.
package pyenv

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/hiddenvi/hiddenvi/internal/home"
)

// Variable names the environment variable that chooses the interpreter.
const Variable = "HIDDENVI_PYTHON"

// interpreter is where a virtual environment keeps its Python.
const interpreter = "bin/python"

// A Set is a list of packages that are installed together.
type Set struct {
	Name         string   // prefix of the environment's directory
	Title        string   // what progress messages and errors call it
	Requirements []string // lines of a pip requirements file, such as "gymnasium==1.4.0"
}

// Ensure installs the set on first need and returns the path of its Python.
// Later calls take no network and start no process. Progress may be nil.
func (s Set) Ensure(ctx context.Context, progress io.Writer) (python string, err error) {
	requirements := strings.Join(s.Requirements, "\n")
	dir, err := home.Part{
		Name:    s.Name,
		Title:   s.Title,
		Pin:     requirements,
		Product: interpreter, // A link, which dangles once its interpreter is uninstalled.
		Check:   func(ctx context.Context) error { _, err := find(ctx); return err },
		Install: func(ctx context.Context, dir string) error { return install(ctx, dir, requirements) },
	}.Ensure(ctx, progress)
	if err != nil {
		return "", err
	}
	return filepath.Join(dir, interpreter), nil
}

func install(ctx context.Context, dir, requirements string) error {
	python, err := Create(ctx, dir)
	if err != nil {
		return err
	}
	list := filepath.Join(dir, "requirements.txt")
	if err := os.WriteFile(list, []byte(requirements), 0o644); err != nil {
		return err
	}
	return Pip(ctx, python, "install", "--no-compile", "--prefer-binary", "-r", list)
}

// Create makes a virtual environment in dir, holding only pip, and returns its Python.
func Create(ctx context.Context, dir string) (python string, err error) {
	base, err := find(ctx)
	if err != nil {
		return "", err
	}
	if _, err := home.Output(home.Command(ctx, base, "-I", "-m", "venv", dir)); err != nil {
		return "", err
	}
	return filepath.Join(dir, interpreter), nil
}

// Pip runs pip in the environment of python. The user's index and proxy
// settings apply; settings that would install elsewhere do not.
func Pip(ctx context.Context, python string, args ...string) error {
	cmd := home.Command(ctx, python, append([]string{"-I", "-m", "pip", "--no-input", "--disable-pip-version-check"}, args...)...)
	cmd.Env = append(os.Environ(), "PIP_USER=false", "PIP_TARGET=", "PIP_PREFIX=")
	if _, err := home.Output(cmd); err != nil {
		return fmt.Errorf("pip could not get the packages (this step needs the network): %w", err)
	}
	return nil
}

// probe prints an interpreter's minor version and whether it can make environments with pip.
const probe = `import sys, importlib.util as u; print(sys.version_info[1], bool(u.find_spec("ensurepip")))`

// find returns a Python, 3.11 or newer, that can make virtual environments:
// $HIDDENVI_PYTHON if that is set, and otherwise the first such on the PATH.
func find(ctx context.Context) (string, error) {
	const fix = "install Python 3.11 or newer from https://www.python.org/downloads/ or your package manager, or set " + Variable + " to its path"
	names := []string{"python3", "python3.14", "python3.13", "python3.12", "python3.11", "python"}
	missing := errors.New("no Python is on the PATH: " + fix)
	if name := os.Getenv(Variable); name != "" {
		names = []string{name}
		missing = fmt.Errorf("%s is %q, which is not a working Python 3: %s", Variable, name, fix)
	}
	var unfit error // why the first working interpreter will not do
	for _, name := range names {
		path, err := exec.LookPath(name)
		if err != nil {
			continue
		}
		out, err := home.Output(home.Command(ctx, path, "-I", "-c", probe))
		if err != nil {
			continue // Python 2, or a version manager's stub.
		}
		var minor int
		var hasPip bool
		if _, err := fmt.Sscan(out, &minor, &hasPip); err != nil {
			continue
		}
		switch {
		case minor >= 11 && hasPip:
			return path, nil
		case unfit != nil:
		case minor < 11:
			unfit = fmt.Errorf("%s is Python 3.%d: %s", path, minor, fix)
		default:
			unfit = fmt.Errorf("%s cannot make virtual environments: on Debian and Ubuntu, run `sudo apt install python3.%d-venv`", path, minor)
		}
	}
	return "", cmp.Or(ctx.Err(), unfit, missing)
}
