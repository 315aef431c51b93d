package grading

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/hiddenvi/hiddenvi/internal/notebook"
)

const largestSubmission = 50 << 20 // bytes

type student struct {
	name  string
	files []submission
	notes []string
}

// A submission is one notebook that a student handed in.
type submission struct {
	path   string // within the folder of submissions
	number string // of its lesson, or "" if it shows none
	cells  []notebook.Cell
	err    error // why it cannot be read
}

func hidden(name string) bool { return strings.HasPrefix(name, ".") || name == "__MACOSX" }

func isNotebook(name string) bool { return strings.EqualFold(filepath.Ext(name), ".ipynb") }

// collect reads a folder that holds a folder or a notebook for each student.
func collect(dir string, progress io.Writer) ([]*student, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	var students []*student
	named := func(name string) *student {
		i := slices.IndexFunc(students, func(s *student) bool { return s.name == name })
		if i < 0 {
			i, students = len(students), append(students, &student{name: name})
		}
		return students[i]
	}
	for _, entry := range entries {
		name := entry.Name()
		switch info, err := os.Stat(filepath.Join(dir, name)); {
		case hidden(name):
		case err == nil && info.IsDir():
			named(name).walk(dir)
		case isNotebook(name):
			s := named(strings.TrimSuffix(name, filepath.Ext(name)))
			s.files = append(s.files, readSubmission(dir, name))
		default:
			fmt.Fprintf(progress, "Skipping %q, which is neither a folder nor a notebook.\n", name)
		}
	}
	return students, nil
}

// walk reads the notebooks at any depth in the student's folder.
func (s *student) walk(dir string) {
	// The separator makes WalkDir follow the folder itself, if it is a link.
	_ = filepath.WalkDir(filepath.Join(dir, s.name)+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
		path, _ = filepath.Rel(dir, path)
		switch {
		case err != nil:
			s.notes = append(s.notes, fmt.Sprintf("%s could not be read", path))
		case hidden(entry.Name()) && entry.IsDir():
			return fs.SkipDir
		case !hidden(entry.Name()) && !entry.IsDir() && isNotebook(path):
			s.files = append(s.files, readSubmission(dir, path))
		}
		return nil
	})
}

var (
	checkCall  = regexp.MustCompile(`exercises\.Check\(\\"(\d\d)/`)
	lessonName = regexp.MustCompile(`^(\d\d)-`)
)

// readSubmission tells a notebook's lesson from its content, since files get
// renamed, and a lesson has the same file name as its exercises.
func readSubmission(dir, path string) submission {
	s := submission{path: path}
	data, err := readRegular(filepath.Join(dir, path))
	var nb *notebook.Notebook
	if err == nil {
		if nb, err = notebook.Parse(data); err != nil {
			err = errors.New("it is damaged, or not a notebook")
		}
	}
	lesson := filepath.Base(path)
	if err == nil {
		ours, _ := nb.Metadata["hiddenvi"].(map[string]any)
		lesson, _ = ours["lesson"].(string)
		if v, _ := ours["version"].(float64); v > version {
			err = errors.New("it comes from a newer hiddenvi")
		}
		s.cells = nb.Cells
		for i := range s.cells {
			s.cells[i].Outputs = nil
		}
	}
	if m := lessonName.FindStringSubmatch(lesson); m != nil {
		s.number = m[1]
	} else if m := checkCall.FindSubmatch(data); m != nil {
		s.number = string(m[1])
	}
	s.err = err
	return s
}

func readRegular(path string) ([]byte, error) {
	switch info, err := os.Lstat(path); {
	case err != nil:
	case !info.Mode().IsRegular():
		return nil, errors.New("it is a link, or not a regular file")
	case info.Size() > largestSubmission:
		return nil, fmt.Errorf("it is larger than %d MB", largestSubmission>>20)
	}
	data, err := os.ReadFile(path)
	var failure *fs.PathError
	if errors.As(err, &failure) {
		err = failure.Err // without the instructor's path
	}
	return data, err
}

func (s submission) unreadable() string {
	return fmt.Sprintf("%s could not be read (%v)", s.path, s.err)
}

// paper returns the student's work on a sheet. Of several notebooks it takes
// the one with the most answers, and then the one with the sheet's own name.
func (s *student) paper(sheet *sheet) *paper {
	var best *paper
	var notes, paths []string
	bestPath := ""
	for _, file := range s.files {
		if file.number != sheet.lesson[:2] {
			continue
		}
		if file.err != nil {
			notes = append(notes, file.unreadable())
			continue
		}
		p := sheet.fill(file.cells)
		paths = append(paths, file.path)
		if best == nil || len(p.answers) > len(best.answers) ||
			len(p.answers) == len(best.answers) && filepath.Base(file.path) == sheet.lesson+".ipynb" {
			best, bestPath = p, file.path
		}
	}
	if len(paths) > 1 {
		notes = append(notes, fmt.Sprintf("of %d notebooks for lesson %s, %s was graded", len(paths), sheet.lesson[:2], bestPath))
	}
	if best == nil && notes == nil {
		notes = []string{"nothing was handed in for lesson " + sheet.lesson[:2]}
	}
	best = cmp.Or(best, sheet.fill(nil))
	best.notes = append(notes, best.notes...)
	return best
}
