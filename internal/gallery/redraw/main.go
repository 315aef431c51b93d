// Command redraw draws the named figures, or all of them, into figures/gallery,
// and rewrites figures/README.md. Run it from the module's root.
package main

import (
	"context"
	"flag"
	"log"
	"os"

	"github.com/hiddenvi/hiddenvi/figures/paper"
	"github.com/hiddenvi/hiddenvi/internal/gallery"
)

func main() {
	full := flag.Bool("full", false, "recompute stored numbers and add the slowest runs")
	flag.Parse()
	log.SetFlags(0)
	if err := redraw(flag.Args(), paper.Options{Full: *full, Progress: os.Stderr}); err != nil {
		log.Fatal(err)
	}
}

func redraw(names []string, options paper.Options) error {
	const dir = "figures/gallery"
	chosen, err := paper.Select(names...)
	if err != nil {
		return err
	}
	if _, err := os.Stat(dir); err != nil {
		return err
	}
	for _, f := range chosen {
		log.Print(f.Name)
		d, err := f.Draw(context.Background(), options)
		if err != nil {
			return err
		}
		if err := gallery.Store(dir, gallery.Entry{Figure: f, Drawing: d}); err != nil {
			return err
		}
	}
	entries, err := gallery.Stored(dir)
	if err != nil {
		return err
	}
	readme, err := gallery.Readme(entries)
	if err != nil {
		return err
	}
	return os.WriteFile("figures/README.md", readme, 0o666)
}
