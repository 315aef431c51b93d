package grading

import (
	"encoding/base64"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hiddenvi/hiddenvi/internal/notebook"
)

// writtenAnswer returns what the marker gets of one student's files.
func writtenAnswer(t *testing.T, files map[string]string) (a *answer, text, notes string) {
	t.Helper()
	own := map[string]string{"Bob.ipynb": blank(t).text()}
	for name, content := range files {
		own["Ann/"+name] = content
	}
	r := unrun(must(Open(options(t, folder(t, own))))(t))[0]
	a = r.papers[0].answers[4]
	var texts []string
	for _, p := range a.parts {
		texts = append(texts, p.text)
	}
	return a, strings.Join(texts, "|"), strings.Join(r.allNotes(r.papers...), "; ")
}

func TestWritingReachesTheMarker(t *testing.T) {
	appending := func(text string) func(*notebook.Cell) {
		return func(c *notebook.Cell) { c.Source += notebook.Text(text) }
	}
	played := func(d draft) draft { // with other numbers in the experiment
		c := &d.Cells[slices.IndexFunc(d.Cells, isExperiment)]
		c.Source = notebook.Text(strings.ReplaceAll(string(c.Source), "0.3", "0.4"))
		return d
	}
	for name, c := range map[string]struct {
		d          draft
		want, note string
	}{
		"beside an experiment":   {played(answered(t)), proof, ""},
		"only an experiment":     {played(blank(t)).bare(), "", ""},
		"below the experiment":   {blank(t).edit(written, 4, appending("\n\n"+proof)), proof, "includes cell-"},
		"in its cell":            {blank(t).set(written, proof), proof, ""},
		"after the placeholder":  {blank(t).set(written, placeholder+"\n\n"+proof), proof, ""},
		"as a picture's caption": {blank(t).set(written, "![By symmetry](attachment:p.png)").paste(written, "p.png", png(1)), "(see p.png: By symmetry)", ""},
		"in a cell below":        {blank(t).below(written, "markdown", proof), proof, "includes cell-"},
		"in two cells":           {blank(t).set(written, "One.").below(written, "raw", "Two."), "One.|Two.", "includes cell-"},
		"in a copy of its cell":  {blank(t).set(written, "One.").twin(written, "Two."), "One.|Two.", "includes cell-"},
		"in a code cell":         {blank(t).insert(written, "// "+proof), "// " + proof, "includes cell-"},
		"turned into code":       {blank(t).set(written, proof).edit(written, 0, func(c *notebook.Cell) { c.Type = "code" }), proof, ""},
		"in the question":        {blank(t).edit(written, -1, appending("\n\n"+proof)), proof, "includes cell-"},
		"in the hints":           {blank(t).edit(written, 1, appending("\n"+proof)), proof, "includes cell-"},
		"merged with the hints":  {blank(t).edit(written, 1, appending("\n"+proof)).remove(written), proof, "includes cell-"},
		"under a Go exercise":    {blank(t).below("witness", "markdown", proof), proof, "is blank, so the text in cell-"},
		"at the top":             {blank(t).below("given-1", "markdown", proof), proof, "is blank, so the text in cell-3"},
		"elsewhere, by number":   {blank(t).set(written, "One.").below("given-1", "markdown", "**Answer to 1.5** Two."), "**Answer to 1.5** Two.|One.", "includes cell-3"},
		"a remark at the top":    {blank(t).set(written, proof).below("given-1", "markdown", "With Bob."), proof, "more text in cell-3"},
		"with no metadata":       {blank(t).set(written, proof).bare(), proof, "includes cell-"},
		"not at all":             {blank(t), "", ""},
		"not at all, and bare":   {blank(t).bare(), "", ""},
		"beside a corrected typo": {blank(t).edit(written, -1, func(c *notebook.Cell) {
			c.Source = notebook.Text(strings.Replace(string(c.Source), "the next cell", "teh next cell", 1))
		}), "", ""},
	} {
		_, got, notes := writtenAnswer(t, map[string]string{ipynb: c.d.text()})
		if got != c.want || !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("%s: got %q and the notes %q, want %q and %q", name, got, notes, c.want, c.note)
		}
	}

	_, got, notes := writtenAnswer(t, map[string]string{"a.ipynb": answered(t).text(), "b.ipynb": blank(t).set(written, "Or so.").text(), "note.txt": "Sorry."})
	if want := proof + "|Or so.|Sorry."; got != want || !strings.Contains(notes, "different answer in Ann/b.ipynb") {
		t.Errorf("from several files: got %q and the notes %q, want %q", got, notes, want)
	}
}

func TestPicturesAreToldAsNetHTTPTellsThem(t *testing.T) {
	for _, file := range []string{png(1), "\xff\xd8\xff\xe0", "GIF87a", "GIF89a", "BM", "\x00\x00\x01\x00", "\x00\x00\x02\x00", "RIFF1234WEBPVP8 ", "RIFF1234WAVEfmt ", "%PDF-1.7"} {
		for n := range len(file) + 1 {
			want := http.DetectContentType([]byte(file[:n]))
			if !strings.HasPrefix(want, "image/") {
				want = ""
			}
			if got := (attachment{data: []byte(file[:n])}).mime(); got != want {
				t.Errorf("%q is %q, want %q", file[:n], got, want)
			}
		}
	}
}

func TestPicturesReachTheMarker(t *testing.T) {
	photo := png(3)
	encoded := base64.StdEncoding.EncodeToString([]byte(photo))
	saying := func(text string) draft { return blank(t).set(written, text) }
	for name, files := range map[string]map[string]string{
		"pasted":             {ipynb: saying("![](attachment:my%20p.png)").paste(written, "my p.png", photo).text()},
		"pasted, in a tag":   {ipynb: saying(`<img width=9 src='attachment:p.png'>`).paste(written, "p.png", photo).text()},
		"pasted, then lost":  {ipynb: blank(t).paste(written, "p.png", photo).text()},
		"inline":             {ipynb: saying("![](data:image/png;base64," + encoded + ")").text()},
		"beside":             {ipynb: saying(`![it](scans/page (1).png "Page 1")`).text(), "scans/page (1).png": photo},
		"by reference":       {ipynb: saying("![it][1]\n\n[1]: p.png").text(), "p.png": photo},
		"on their own disk":  {ipynb: saying(`<img src="C:\Users\Ann\P.PNG">`).text(), "p-1.png": photo},
		"never mentioned":    {ipynb: blank(t).text(), "IMG_1.png": photo},
		"in an archive":      {ipynb: blank(t).text(), "scans.zip": zipped(t, map[string]string{"p.png": photo})},
		"in a text box":      {ipynb: blank(t).text(), "onlinetext.html": `<p><img src="@@PLUGINFILE@@/p.png"></p>`, "p.png": photo},
		"with no notebook":   {"p.png": photo},
		"in a course's copy": {"go.mod": "module x", "README.md": "Read me.", "exercises/" + ipynb: saying("![](p.png)").text(), "exercises/p.png": photo},
		"drawn by a cell": {ipynb: blank(t).below(written, "code", "%%\nplot()").edit(written, 1, func(c *notebook.Cell) {
			c.Outputs = []notebook.Output{{Type: "display_data", Data: map[string]any{"image/png": encoded}}}
		}).text()},
	} {
		a, text, notes := writtenAnswer(t, files)
		if len(a.parts) != 1 || len(a.parts[0].files) != 1 || string(a.parts[0].files[0].data) != photo || strings.Contains(notes, "not handed in") {
			t.Errorf("%s: got %d parts, the text %q and the notes %q", name, len(a.parts), text, notes)
		}
	}
	outside := filepath.Join(folder(t, map[string]string{"secret.png": photo}), "secret.png")
	if a, _, notes := writtenAnswer(t, map[string]string{ipynb: saying("![](" + outside + ")").text()}); a.parts[0].files != nil || !strings.Contains(notes, "secret.png in 01/fixedPoints was not handed in") {
		t.Errorf("a picture outside the submission: got the notes %q", notes)
	}
}

func TestEveryLessonIsRecognised(t *testing.T) {
	sources(t)
	sheets := must(must(Sources(os.DirFS(course)))(t).sheets())(t)
	submit := func(text string) *submission {
		return readSubmission(&file{node: &node{read: func() ([]byte, error) { return []byte(text), nil }}, given: "x.ipynb"}, sheets)
	}
	for _, s := range sheets {
		handout := func() draft {
			return draft{must(notebook.Read(filepath.Join(course, "exercises", s.lesson+".ipynb")))(t), t}
		}
		for _, d := range []draft{handout(), handout().bare()} {
			sub := submit(d.text())
			p := s.read(sub, nil)
			if notes := new(student).allNotes(p); !slices.Equal(sub.lessons, []string{s.lesson}) || p.attempted() > 0 || p.beside != nil || notes != nil {
				t.Errorf("%s: read as %q, with %d answers and the notes %q", s.lesson, sub.lessons, p.attempted(), notes)
			}
		}
		if sub := submit(read(t, course, "notebooks", s.lesson+".ipynb")); !sub.isLesson || sub.lessons[0] != s.lesson {
			t.Errorf("the lesson %s was read as the exercises %q", s.lesson, sub.lessons)
		}
	}
}

func TestParseCell(t *testing.T) {
	for source, want := range map[string]string{
		"func f() { g(x.y) }\n%%\nvar v = 1\nfor {}":          "f:g,x",
		"%reset\n!sleep 99\nvar x = 5 % y":                    "x:y",
		"%%bash\nfunc f() {}":                                 "",
		"package main\nfunc main() { for {} }":                "",
		"func f(a int) { b := a; max(b, c) }":                 "f:int,max,c",
		"func f() {\nfunc g() {}\nimport \"math/rand/v2\"":    "f! g: rand:",
		"var (\na = 1\nb = a\n)\nconst (\nc = iota\nd\n)":     "a: b:a c,d:iota",
		"func (s *set[T]) add() {}\nfunc init_a() { ok = 1 }": "set.add:set :ok",
	} {
		var got []string
		for _, d := range parseCell(0, "cell", source).declarations {
			if d.err != nil {
				got = append(got, strings.Join(d.names, ",")+"!")
			} else {
				got = append(got, strings.Join(d.names, ",")+":"+strings.Join(slices.DeleteFunc(d.uses, func(name string) bool { return name == "T" }), ","))
			}
		}
		if got := strings.Join(got, " "); got != want {
			t.Errorf("%q: got %q, want %q", source, got, want)
		}
	}
}
