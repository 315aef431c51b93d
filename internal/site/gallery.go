package site

import (
	"context"
	"html/template"
	"regexp"
	"slices"
	"strings"

	"github.com/hiddenvi/hiddenvi/figures/paper"
)

const gallery = "figures/README.md"

// slow lists the figures that take most of a minute. They have no sliders.
var slow = []string{"figure-6", "figure-7"}

// Charts draws those of the figures that are quick and repeatable, and returns
// each one's interactive chart by name. The gallery shows the rest as stored.
func Charts(ctx context.Context, figures []paper.Figure) (map[string]string, error) {
	charts := map[string]string{}
	for _, f := range figures {
		if f.Timed || slices.Contains(slow, f.Name) {
			continue
		}
		drawing, err := f.Draw(ctx, paper.Options{})
		if err != nil {
			return nil, err
		}
		var document strings.Builder
		if err := drawing.Chart.WriteHTML(&document, ""); err != nil {
			return nil, err
		}
		charts[f.Name] = chart.FindString(document.String())
	}
	return charts, nil
}

var storedPicture = regexp.MustCompile(`<p><img src="[^"]*/gallery/([^"]*)\.svg"[^>]*></p>`)

// enliven puts charts in the place of the gallery's pictures.
func (p *page) enliven(charts map[string]string) {
	p.Body = template.HTML(replace(storedPicture, string(p.Body), func(m []string) string {
		if live := charts[m[1]]; live != "" {
			return `<div class="output">` + live + "</div>"
		}
		return m[0]
	}))
}
