package figures

import (
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
)

// WriteCSV writes every number of the figure at full precision, one point a
// row. The columns are one for each slider, then panel, series, kind, x, y,
// value and value2. A band has its ends in y and value; a cell has its value;
// a field has F in value and value2; a bar has its category in y.
// Text that a spreadsheet would run as a formula gets a leading apostrophe.
func (f *Figure) WriteCSV(w io.Writer) error {
	l, err := f.layout()
	if err != nil {
		return err
	}
	var header []string
	for _, c := range f.sliders {
		header = append(header, inert(c.name))
	}
	out := csv.NewWriter(w)
	_ = out.Write(append(header, "panel", "series", "kind", "x", "y", "value", "value2")) // Error reports it
	for i, fr := range f.frames {
		var setting []string
		for k, at := range f.positions(i) {
			if c := f.sliders[k]; c.named {
				setting = append(setting, inert(c.labels[at]))
			} else {
				setting = append(setting, exact(c.values[at]))
			}
		}
		for place, p := range fr.panels {
			title := p.title
			if title == "" || slices.ContainsFunc(fr.panels, func(q *panel) bool { return q != p && q.title == title }) {
				title = join(" ", title, strconv.Itoa(place+1))
			}
			for _, layer := range p.layers {
				lead := append(slices.Clip(setting), inert(title), inert(layer.name), layerNames[layer.kind])
				layer.rows(p, l.views[p], func(row [4]string) { _ = out.Write(append(lead, row[:]...)) })
			}
		}
	}
	out.Flush()
	return out.Error()
}

// rows calls write with the last four columns of each of the layer's rows.
func (l *layer) rows(p *panel, v view, write func([4]string)) {
	switch l.kind {
	case fieldLayer:
		sampleField(l.field, &v.x, &v.y, func(_ point, z, value []float64) {
			write([4]string{exact(z[0]), exact(z[1]), exact(value[0]), exact(value[1])})
		})
	case cellsLayer:
		for k, z := range l.z {
			write([4]string{exact(l.x[k%len(l.x)]), exact(l.y[k/len(l.x)]), exact(z)})
		}
	case barLayer:
		for i, x := range l.x {
			write([4]string{exact(x), inert(p.categories[i])})
		}
	default:
		for i := range max(len(l.x), len(l.y)) {
			var row [4]string
			for k, column := range [][]float64{l.x, l.y, l.z} {
				if i < len(column) {
					row[k] = exact(column[i])
				}
			}
			write(row)
		}
	}
}

// exact returns the shortest text that reads back as v.
func exact(v float64) string {
	if v == math.Trunc(v) && math.Abs(v) < 1e15 {
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return strings.TrimPrefix(strconv.FormatFloat(v, 'g', -1, 64), "+")
}

// inert keeps a spreadsheet from reading text as a formula.
func inert(text string) string {
	if trimmed := strings.TrimSpace(text); trimmed != "" && strings.Contains("=+-@", trimmed[:1]) {
		return "'" + text
	}
	return text
}
