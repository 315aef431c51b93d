package notebook

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/hiddenvi/hiddenvi/internal/lab"
)

// Run executes the notebook from the top on a new GoNB kernel and returns a
// copy with the new outputs, free of timestamps. A failed cell is
// not an error here: see [Notebook.Failure].
func (nb *Notebook) Run(ctx context.Context, l *lab.Lab, e lab.Execution) (*Notebook, error) {
	out := *nb
	out.Metadata = kernelMetadata(maps.Clone(nb.Metadata))
	out.Cells = slices.Clone(nb.Cells)
	for i := range out.Cells {
		c := &out.Cells[i]
		c.Outputs, c.Count = nil, nil
		c.Metadata = maps.Clone(c.Metadata)
		delete(c.Metadata, "execution")
	}
	data, err := out.JSON()
	if err != nil {
		return nil, err
	}
	if data, err = l.Execute(ctx, data, e); err != nil {
		return nil, err
	}
	ran, err := Parse(data)
	if err != nil {
		return nil, err
	}
	for i, c := range ran.Cells {
		out.Cells[i].Outputs, out.Cells[i].Count = tidy(c.Outputs), c.Count
	}
	return &out, nil
}

// tidy joins text that arrived in pieces, and stores displayed text as lines.
func tidy(outputs []Output) []Output {
	var tidied []Output
	for _, o := range outputs {
		if n := len(tidied); n > 0 && o.Type == "stream" && tidied[n-1].Stream == o.Stream {
			tidied[n-1].Text += o.Text
			continue
		}
		for mime := range o.Data {
			if strings.HasPrefix(mime, "text/") || mime == "image/svg+xml" {
				o.Data[mime] = Text(o.Content(mime))
			}
		}
		tidied = append(tidied, o)
	}
	return tidied
}

// Failure describes every cell that failed or wrote to standard error, or
// returns nil if none did. Standard error counts because GoNB reports a failed
// shell command or an unknown magic in no other way.
func (nb *Notebook) Failure() error {
	var failures []error
	for i, c := range nb.Cells {
		if failure := c.Failure(); failure != "" {
			failures = append(failures, fmt.Errorf("%s failed:\n%s", nb.describe(i), failure))
		}
	}
	return errors.Join(failures...)
}

var colourCode = regexp.MustCompile("\x1b\\[[0-9;]*m")

// Failure returns the cell's standard error and error messages as plain text, or "" if it has none.
func (c Cell) Failure() string {
	text := c.Printed("stderr")
	for _, o := range c.Outputs {
		if o.Type == "error" {
			text += "error: "
			if o.Error != nil {
				text += *o.Error
			}
			text += "\n"
		}
	}
	return colourCode.ReplaceAllString(text, "")
}

// describe names cell i by its position and its first line of substance.
func (nb *Notebook) describe(i int) string {
	first, _, _ := strings.Cut(strings.TrimLeft(string(nb.Cells[i].Source), "%\n"), "\n")
	return fmt.Sprintf("cell %d (%.50s)", i+1, first)
}
