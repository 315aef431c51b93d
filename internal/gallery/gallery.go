// Package gallery writes the papers' figures to files, with a page that sets
// each beside its paper's claim.
package gallery

import (
	"bytes"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	htmltemplate "html/template"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"text/template"

	"github.com/hiddenvi/hiddenvi/figures/paper"
)

var (
	//go:embed gallery.md.tmpl
	markdownTemplate string
	//go:embed gallery.html.tmpl
	htmlTemplate string
)

// An Entry is a figure and its drawing.
type Entry struct {
	paper.Figure
	*paper.Drawing
}

// Heading returns, say, "Figure 1: Hidden matching pennies".
func (e Entry) Heading() string {
	if number, ok := strings.CutPrefix(e.Name, "figure-"); ok {
		return fmt.Sprintf("Figure %s: %s", number, e.Title)
	}
	return fmt.Sprintf("%s: %s", e.Name, e.Title)
}

// Page returns an HTML page of the entries, which looks for each one's .svg,
// .html and .csv files beside itself.
func Page(entries []Entry) ([]byte, error) {
	var page bytes.Buffer
	err := htmltemplate.Must(htmltemplate.New("").Parse(htmlTemplate)).Execute(&page, entries)
	return page.Bytes(), err
}

// Readme returns the Markdown gallery that is kept as figures/README.md.
func Readme(entries []Entry) ([]byte, error) {
	text := strings.NewReplacer(`\`, `\\`, "*", `\*`, "_", `\_`, "|", `\|`, "<", "&lt;", "[", `\[`, "$", `\$`).Replace
	var page bytes.Buffer
	err := template.Must(template.New("").Funcs(template.FuncMap{"text": text}).Parse(markdownTemplate)).Execute(&page, entries)
	return page.Bytes(), err
}

// A record is the file that keeps the words of the stored pictures.
type record struct {
	Version  int                       `json:"version"`
	Drawings map[string]*paper.Drawing `json:"drawings"`
}

const recordName = "measured.json"

func readRecord(dir string) (record, error) {
	r := record{Version: 1, Drawings: map[string]*paper.Drawing{}}
	content, err := os.ReadFile(filepath.Join(dir, recordName))
	if errors.Is(err, fs.ErrNotExist) {
		return r, nil
	}
	if err == nil {
		err = json.Unmarshal(content, &r)
	}
	if err == nil && (r.Version != 1 || r.Drawings == nil) {
		err = fmt.Errorf("%s is not a record of version 1", recordName)
	}
	return r, err
}

// Stored returns the entries that [Store] has put in dir, in the order of
// [paper.All] and without their charts.
func Stored(dir string) ([]Entry, error) {
	r, err := readRecord(dir)
	if err != nil {
		return nil, err
	}
	var entries []Entry
	for _, f := range paper.All() {
		if d := r.Drawings[f.Name]; d != nil {
			entries = append(entries, Entry{f, d})
		}
	}
	return entries, nil
}

// Store puts an entry's picture in dir, and its words in the record there.
func Store(dir string, e Entry) error {
	r, err := readRecord(dir)
	if err != nil {
		return err
	}
	r.Drawings[e.Name] = e.Drawing
	content, err := json.MarshalIndent(r, "", " ")
	if err != nil {
		return err
	}
	if err := e.Chart.Save(filepath.Join(dir, e.Name+".svg")); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, recordName), append(content, '\n'), 0o666)
}
