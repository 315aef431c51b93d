package site

import (
	"cmp"
	"html"
	"html/template"
	"path"
	"regexp"
	"strings"

	"github.com/hiddenvi/hiddenvi/internal/notebook"
)

// A page is a document of the site. Its exported parts are for the templates.
type page struct {
	source         string // its file in the course, if it has one
	Path           string
	Body           template.HTML
	Previous, Next *page  // among the lessons
	Deck           string // the path of its slides, if it is a lesson
}

var (
	title     = regexp.MustCompile(`(?s)<h1[^>]*>(.*?)</h1>\s*(?:<p[^>]*>(.*?)</p>)?`)
	section   = regexp.MustCompile(`(?s)<h2 id="([^"]*)">(.*?)</h2>`)
	chart     = regexp.MustCompile(`(?s)<div class="hiddenvi-chart.*?</script></div>`)
	tag       = regexp.MustCompile(`<[^>]*>`)
	anchorTag = regexp.MustCompile(`</?a\b[^>]*>`)
)

// render fills in the page's body from its source.
func (s *Site) render(p *page, content []byte) error {
	w := newWriter(func(address string) string { return s.link(p, address) })
	if p.IsNotebook() {
		nb, err := notebook.Parse(content)
		if err != nil {
			return err
		}
		if err := w.notebook(nb); err != nil {
			return err
		}
	} else {
		w.markdown(string(content))
	}
	p.Body = template.HTML(w.String())
	return nil
}

// Root returns the way from the page to the top of the site.
func (p *page) Root() string { return strings.Repeat("../", strings.Count(p.Path, "/")) }

func (p *page) IsNotebook() bool { return path.Ext(p.source) == ".ipynb" }

func (p *page) HasMath() bool { return strings.Contains(string(p.Body), `class="math`) }

// IsSearched reports whether search finds the page. It leaves out those that only list others.
func (p *page) IsSearched() bool { return p.source != "" || p.Path == "verification.html" }

// Heading returns the main heading, without its links.
func (p *page) Heading() template.HTML {
	return cmp.Or(unlinked(p.opening(1)), template.HTML(html.EscapeString(p.Title())))
}

// Title returns the main heading as plain text.
func (p *page) Title() string {
	return cmp.Or(plain(plainFormulas(p.opening(1))), path.Base(p.source))
}

// Lead returns the paragraph under the main heading, without its links.
func (p *page) Lead() template.HTML { return unlinked(p.opening(2)) }

// Question returns the lead up to its last question mark, if it has one.
func (p *page) Question() template.HTML {
	lead := string(p.Lead())
	question := lead[:strings.LastIndex(lead+" ", "? ")+1]
	if question == "" || strings.Count(question, "<") != 2*strings.Count(question, "</") { // It ends inside an element.
		return p.Lead()
	}
	return template.HTML(question)
}

func (p *page) opening(part int) string {
	if match := title.FindStringSubmatch(string(p.Body)); match != nil {
		return match[part]
	}
	return ""
}

// Figure returns the page's first chart.
func (p *page) Figure() template.HTML { return template.HTML(chart.FindString(string(p.Body))) }

// A heading is an entry in a page's table of contents.
type heading struct {
	ID   string
	Text template.HTML
}

func (p *page) Sections() (headings []heading) {
	for _, match := range section.FindAllStringSubmatch(string(p.Body), -1) {
		headings = append(headings, heading{match[1], unlinked(match[2])})
	}
	return headings
}

func unlinked(markup string) template.HTML {
	return template.HTML(anchorTag.ReplaceAllString(markup, ""))
}
