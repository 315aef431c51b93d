package notebook

import (
	"strings"
	"testing"
)

// showing returns a notebook whose one cell has run and has these outputs.
func showing(outputs ...Output) *Notebook {
	nb := New("%%\nshow()")
	nb.Cells[0].Count, nb.Cells[0].Outputs = new(1), outputs
	return nb
}

func printed(text string) Output {
	return Output{Type: "stream", Stream: "stdout", Text: Text(text)}
}

func displayed(html string) Output {
	return Output{Type: "display_data", Data: map[string]any{"text/html": html}}
}

func TestStaleText(t *testing.T) {
	for _, c := range []struct {
		saved, fresh string
		stale        bool
	}{
		{"ρ = 0.9312", "ρ = 0.9313", false},
		{"0.30000000000000004", "0.3", false},
		{"9.99e-05", "1.00e-04", false},
		{"gap 2.2e-16 ok", "gap       0 ok", false},
		{"-0.000", "0.000", false},
		{"−0.000", "0.000", false},
		{"ρ = 0.9312", "ρ = 0.9315", true},
		{"α = 0.5", "α = 0.6", true},
		{"1.20e-08", "1.20e-09", true},
		{"0.25", "-0.25", true},
		{"1000 steps", "1001 steps", true},
		{"converged", "diverged", true},
		{"1.5", "NaN", true},
		{"1 2", "1 2 3", true},
		{"1 2 3", "1 2", true},
		{"", "new", true},
	} {
		if err := showing(printed(c.saved)).Stale(showing(printed(c.fresh))); (err != nil) != c.stale {
			t.Errorf("%q then %q: %v", c.saved, c.fresh, err)
		}
	}
}

func TestStaleChart(t *testing.T) {
	const chart = `<div><img alt="A spiral" src="data:image/svg+xml;base64,AAAA">` +
		`<script type="application/json">{"start":3,"hi":1.2345678901234,"pool":[[100,10,10,10,null,10,10,10,10]]}</script>` +
		`<script>draw()</script></div>`
	for _, c := range []struct {
		old, new string
		stale    bool
	}{
		{"AAAA", "BBBB", false},
		{"draw()", "polish()", false},
		{"901234", "901235", false},
		{"100,10,10", "100,11,9", false}, // One point moves to the next grid line.
		{"100,10,10", "100,11,11", true}, // The curve drifts.
		{"100,", "150,", true},
		{"null", "0", true},
		{"10]]", "10,10]]", true},
		{`"start":3`, `"start":4`, true},
		{"1.23", "1.24", true},
		{"spiral", "circle", true},
	} {
		fresh := displayed(strings.Replace(chart, c.old, c.new, 1))
		if err := showing(displayed(chart)).Stale(showing(fresh)); (err != nil) != c.stale {
			t.Errorf("%s to %s: %v", c.old, c.new, err)
		}
	}
}

func TestStaleOutputs(t *testing.T) {
	table := displayed("<td>0.125</td>")
	saved := showing(printed("a"), table, printed("b"))
	if err := saved.Stale(showing(table, printed("ab"))); err != nil {
		t.Errorf("only the order between printing and display changed: %v", err)
	}
	for name, fresh := range map[string]*Notebook{
		"lost display":  showing(printed("ab")),
		"extra display": showing(printed("ab"), table, table),
		"changed table": showing(printed("ab"), displayed("<td>0.250</td>")),
	} {
		if err := saved.Stale(fresh); err == nil || !strings.Contains(err.Error(), "cell 1 (show())") {
			t.Errorf("%s: %v", name, err)
		}
	}
	if New("type T int").Stale(showing()) == nil {
		t.Error("a cell that was never run passed")
	}
}
