package gallery

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/hiddenvi/hiddenvi/figures/paper"
)

// Draw draws the figures and saves each in dir, as soon as it is ready, as
// NAME.html, NAME.svg and NAME.csv. A figure that cannot be drawn does not stop
// the rest: even with an error, Draw returns the entries that it saved.
func Draw(ctx context.Context, dir string, chosen []paper.Figure, o paper.Options) ([]Entry, error) {
	var entries []Entry
	var failures []string
	for i, f := range chosen {
		if o.Progress != nil {
			fmt.Fprintf(o.Progress, "[%d/%d] %s: %s\n", i+1, len(chosen), f.Name, f.Title)
		}
		d, err := f.Draw(ctx, o)
		if ctx.Err() != nil {
			return entries, fmt.Errorf("interrupted at %s", f.Name)
		}
		if err != nil {
			failures = append(failures, err.Error())
			continue
		}
		for _, extension := range []string{".html", ".svg", ".csv"} {
			if err := d.Chart.Save(filepath.Join(dir, f.Name+extension)); err != nil {
				return entries, fmt.Errorf("%s: %w", f.Name, err)
			}
		}
		entries = append(entries, Entry{f, d})
	}
	if len(failures) > 0 {
		return entries, errors.New(strings.Join(failures, "; "))
	}
	return entries, nil
}
