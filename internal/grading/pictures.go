package grading

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"html"
	"maps"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/hiddenvi/hiddenvi/internal/notebook"
)

// A part is one piece of what a student wrote: a cell, a helper or a file.
type part struct {
	from    string // for the reader, such as "cell-7"
	text    string
	form    form
	files   []attachment
	missing []string // the pictures that it refers to in vain
}

type form int

const (
	prose form = iota // Markdown
	goCode
	verbatim
)

func (p part) empty() bool { return p.text == "" && p.files == nil }

// An attachment is a picture, or some other file.
type attachment struct {
	name   string
	data   []byte
	pasted bool // into the cell
}

// signatures gives the type of a picture by its first bytes. Package net/http knows
// them too, but compiling it would add seconds to a reader's first start.
var signatures = map[string]string{
	"\x89PNG\r\n\x1a\n": "image/png", "\xff\xd8\xff": "image/jpeg", "GIF87a": "image/gif", "GIF89a": "image/gif",
	"BM": "image/bmp", "\x00\x00\x01\x00": "image/x-icon", "\x00\x00\x02\x00": "image/x-icon",
}

// mime returns the type of a picture that a browser can show, or "".
func (a attachment) mime() string {
	start := string(a.data[:min(len(a.data), 1000)])
	for signature, kind := range signatures {
		if strings.HasPrefix(start, signature) {
			return kind
		}
	}
	switch {
	case len(start) >= 14 && start[:4] == "RIFF" && start[8:14] == "WEBPVP":
		return "image/webp"
	case strings.Contains(start, "<svg") && !htmlFile.MatchString(a.name):
		return "image/svg+xml"
	}
	return ""
}

// A reference is the markup with which a text shows a picture, or links to a file.
type reference struct {
	markup, target string
	picture        bool
}

var referenceMarkup = regexp.MustCompile(`(?i)(!?)\[[^\]\n]*\]\(\s*<?((?:[^()\n>"]|\([^()\n]*\))+?)>?(?:\s+["'][^\n]*?["'])?\s*\)` +
	`|<(img|embed|object|iframe|a)\b[^>]*?\b(?:src|href|data)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))[^>]*>` +
	`|(?m:^ *\[[^\]\n]+\]: *<?(\S+?)>? *$)`)

var altText = regexp.MustCompile(`^!?\[([^\]]+)\]\(|\balt="([^"]+)"`)

func references(text string) (found []reference) {
	for _, m := range referenceMarkup.FindAllStringSubmatch(text, -1) {
		target := html.UnescapeString(m[2] + m[4] + m[5] + m[6] + m[7])
		found = append(found, reference{m[0], target, m[1] != "" || strings.EqualFold(m[3], "img") || scan.MatchString(target)})
	}
	return found
}

func (r reference) unescaped() string {
	target, err := url.PathUnescape(r.target)
	if err != nil {
		return r.target
	}
	return target
}

func (r reference) names(name string) bool { return r.target == name || r.unescaped() == name }

func decodeBase64(text string) []byte {
	data, _ := base64.RawStdEncoding.DecodeString(strings.TrimRight(squeeze(text), "="))
	return data
}

// pictureIn returns the picture in an attachment's or an output's bundle of MIME types.
func pictureIn(bundle any) []byte {
	data, _ := bundle.(map[string]any)
	for _, mime := range slices.Sorted(maps.Keys(data)) {
		content := notebook.Output{Data: data}.Content(mime)
		if mime == "image/svg+xml" && strings.Contains(content, "<svg") {
			return []byte(content)
		} else if decoded := decodeBase64(content); len(decoded) > 0 && (strings.HasPrefix(mime, "image/") || mime == "application/pdf") {
			return decoded
		}
	}
	return nil
}

// An album is a student's files, from which a notebook takes those that it refers to.
type album struct {
	files []*file
	used  map[*file]bool
}

// copyNumber matches what a platform or a browser adds to a name that it has seen before.
var copyNumber = regexp.MustCompile(`(-\d+| ?\(\d+\))(\.\w+)$`)

// find returns the file that a notebook means. Uploading flattens folders and changes names, so the closest will do.
func (a *album) find(from *file, target string) *file {
	target = strings.ReplaceAll(target, `\`, "/")
	loosely := func(name string) string {
		return strings.ToLower(strings.NewReplacer("+", " ", "_", " ").Replace(name))
	}
	var best *file
	bestRank := 0
	for _, f := range a.files {
		rank := 0
		switch name := loosely(path.Base(target)); {
		case f.path == path.Join(path.Dir(from.path), target):
			rank = 3
		case loosely(f.given) == name:
			rank = 2
		case loosely(copyNumber.ReplaceAllString(f.given, "$2")) == name:
			rank = 1
		}
		if rank > bestRank || rank > 0 && rank == bestRank && f.attempt > best.attempt {
			best, bestRank = f, rank
		}
	}
	return best
}

// illustrate gives a part the pictures that its text refers to, and leaves their names in the text.
func (a *album) illustrate(p *part, from *file, pasted map[string]any) {
	for _, name := range slices.Sorted(maps.Keys(pasted)) { // even if the text has lost its reference
		if data := pictureIn(pasted[name]); data != nil {
			p.files = append(p.files, attachment{name, data, true})
		}
	}
	if p.form == goCode {
		return
	}
	for _, r := range references(p.text) {
		name := path.Base(strings.TrimPrefix(r.unescaped(), "attachment:"))
		switch header, content, _ := strings.Cut(r.target, ","); {
		case slices.ContainsFunc(p.files, func(f attachment) bool { return r.names("attachment:" + f.name) }):
		case strings.HasPrefix(header, "data:"):
			name = fmt.Sprint("picture ", len(p.files)+1)
			data := []byte(reference{target: content}.unescaped())
			if strings.HasSuffix(header, ";base64") {
				data = decodeBase64(string(data))
			}
			p.files = append(p.files, attachment{name: name, data: data})
		case strings.HasPrefix(header, "http://") || strings.HasPrefix(header, "https://"):
			if r.picture {
				p.missing = append(p.missing, r.target)
			}
			if r.picture || strings.HasPrefix(r.markup, "<") {
				p.text = strings.Replace(p.text, r.markup, " ["+r.target+"]("+r.target+") ", 1)
			}
			continue
		default:
			var data []byte
			if f := a.find(from, strings.TrimPrefix(r.unescaped(), "attachment:")); f != nil {
				data, _ = f.read()
				a.used[f] = true
			}
			if data == nil && r.picture {
				p.missing = append(p.missing, name)
			}
			if data == nil {
				continue
			}
			if !slices.ContainsFunc(p.files, func(f attachment) bool { return bytes.Equal(f.data, data) }) {
				p.files = append(p.files, attachment{name: name, data: data})
			}
		}
		if r.picture {
			if m := altText.FindStringSubmatch(r.markup); m != nil && m[1]+m[2] != name {
				name += ": " + m[1] + m[2]
			}
			p.text = strings.Replace(p.text, r.markup, "(see "+name+")", 1)
		}
	}
}

// cellPart returns what a student put in a cell.
func (a *album) cellPart(c placedCell, from *file) part {
	p := part{from: c.label(), text: c.own}
	if c.Type == "code" {
		p.form = goCode
	}
	a.illustrate(&p, from, c.Attachments)
	for _, o := range c.Outputs {
		if data := pictureIn(o.Data); data != nil && c.own != "" {
			p.files = append(p.files, attachment{name: "the cell's saved output", data: data})
		}
	}
	return p
}

var (
	htmlFile  = regexp.MustCompile(`(?i)\.html?$`)
	unseen    = regexp.MustCompile(`(?is)<head\b.*?</head>|<script\b.*?</script>|<style\b.*?</style>`)
	lineBreak = regexp.MustCompile(`(?i)<(br|/p|/div|/li|/h\d|/tr)\b[^>]*>`)
	htmlTag   = regexp.MustCompile(`<[/!]?[a-zA-Z][^>]*>`)
)

const longestText = 100_000 // bytes of a file that are shown as text

// filePart returns a file that was handed in beside the notebooks.
func (a *album) filePart(f *file) part {
	data, _ := f.read()
	p := part{from: f.given, text: decode(data), form: verbatim}
	whole := attachment{name: f.given, data: data}
	switch {
	case htmlFile.MatchString(f.given): // as a platform's text box is exported
		p.text, p.form = unseen.ReplaceAllString(p.text, ""), prose
		a.illustrate(&p, f, nil)
		p.text = html.UnescapeString(htmlTag.ReplaceAllString(lineBreak.ReplaceAllString(p.text, "\n"), ""))
		p.text = strings.Join(lines(p.text), "\n\n")
	case strings.EqualFold(path.Ext(f.given), ".md"):
		p.form = prose
		a.illustrate(&p, f, nil)
	}
	if whole.mime() != "" || scan.MatchString(f.given) || len(p.text) > longestText || !utf8.ValidString(p.text) || strings.Contains(p.text, "\x00") {
		return part{from: f.given, files: []attachment{whole}}
	}
	p.text = strings.TrimSpace(p.text)
	return p
}
