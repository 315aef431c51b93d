package data

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A table is a CSV file on its way to being a block of numbers. Its methods
// peel off what surrounds the block, and fail where that would take a guess.
type table struct {
	Shape
	vector    bool // whether one row or column is wanted
	separator rune
	header    []string // the last line of text above the rows, if any
	rows      []row
	skipped   int // columns dropped on the left
}

func (t *table) width() int { return len(t.rows[0].cells) }

// peel leaves only the numbers in t.rows, all rows having the same width.
func (t *table) peel() error {
	for _, step := range []func() error{t.dropText, t.joinDecimalCommas, t.dropMargins, t.dropNumberedHeader, t.dropIndex} {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

// dropText removes titles and named headers. A line that mixes names and
// numbers stays if it could be a row, so that a typing slip is reported.
func (t *table) dropText() error {
	for len(t.rows) > 0 {
		cells, last := trimEmpty(t.rows[0].cells), trimEmpty(t.rows[len(t.rows)-1].cells)
		names, numbers := count(cells, isName), count(cells, isNumber)
		isHeader := names > 0 && numbers == 0 && (len(cells) != len(last) || count(cells, isMissing) == 0)
		isTitle := names > 0 && names >= numbers && isName(cells[0]) && len(cells) != len(last) && !slices.ContainsFunc(last, isName)
		if len(last) == 1 && len(cells) == 2 && strings.ContainsAny(cells[1], ".,") {
			isTitle = false // "about 0.1" is a spoilt value.
		}
		isRule := len(cells) > 0 && strings.Contains(t.rows[0].text, "---") && strings.Trim(t.rows[0].text, "-"+separators) == ""
		// In a single column, "" is a blank line above the header, and a missing value below it.
		isBlank := len(cells) == 0 && len(t.rows) > 1 && isName(t.rows[1].cells[0]) && count(t.rows[1].cells, isNumber) == 0
		if !isHeader && !isTitle && !isRule && !isBlank {
			return nil
		}
		if t.header = nil; isHeader {
			t.header = cells
		}
		t.rows = t.rows[1:]
	}
	return errNoNumbers
}

var (
	commaNumber = regexp.MustCompile(`^[-+]?\d+(,\d+)?([eE][-+]?\d+)?$`)
	// surelyDecimal matches what nobody writes for two integers: -0,5 and 1,05.
	surelyDecimal = regexp.MustCompile(`^-0,\d*[1-9]|,0\d`)
	// likelyDecimal matches what few write for two integers: 0,75 and 3,1416.
	likelyDecimal = regexp.MustCompile(`^0,\d\d|,\d{4}`)
)

// joinDecimalCommas recognises a single column with decimal commas, which has
// no semicolon to give it away and splits into two columns of integers.
func (t *table) joinDecimalCommas() error {
	if t.separator != ',' || len(t.header) > 1 || t.rows[0].text == ",0" {
		return nil
	}
	var pairs []row
	sure, likely := false, false
	for _, r := range t.rows {
		text := strings.TrimSpace(r.text)
		if !commaNumber.MatchString(text) {
			return nil
		}
		if len(r.cells) == 2 {
			pairs = append(pairs, r)
			sure = sure || surelyDecimal.MatchString(text)
			likely = likely || likelyDecimal.MatchString(text)
		}
	}
	switch n := len(t.rows); {
	case len(pairs) == 0, t.Square && n > 1:
		return nil
	case sure, len(pairs) < n && (t.vector || likely):
	case t.vector && n == 1 && t.Rows != 1:
		return nil
	case t.vector && (n == 1 || !countsUp(t.firstColumn()) && (n > 2 || t.header != nil)):
	case t.vector, len(pairs) == n && (likely || t.header != nil):
		return lineError(pairs[0].line, "%.40q is ambiguous: end each line with ; if it is one number, or put a space after the comma if it is two", pairs[0].text)
	default:
		return nil
	}
	for i, r := range t.rows {
		t.rows[i].cells = []string{strings.TrimSpace(r.text)}
	}
	return nil
}

// dropMargins removes the columns on either side that are empty throughout,
// and checks that the rest is a rectangle.
func (t *table) dropMargins() error {
	if first := t.rows[0]; t.separator == ' ' && len(t.rows) > 1 && t.header == nil &&
		len(first.cells) == len(t.rows[1].cells)-1 && first.text[0] == ' ' && countsFrom(0, first.cells) {
		t.rows[0].cells = append([]string{""}, first.cells...) // The blank corner of a printed data frame.
	}
	for t.width() > 1 && !slices.ContainsFunc(t.rows, func(r row) bool { return len(r.cells) < 2 || r.cells[0] != "" }) &&
		(len(t.header) < 2 || t.header[0] == "") {
		t.dropFirstColumn()
	}
	used := 1
	for _, r := range t.rows {
		used = max(used, len(trimEmpty(r.cells)))
	}
	if len(t.header) <= t.width() && t.separator != ' ' {
		used = max(used, len(t.header))
	}
	for i, r := range t.rows {
		t.rows[i].cells = r.cells[:min(used, len(r.cells))]
		if n := len(t.rows[i].cells); n != t.width() {
			return lineError(r.line, "the table is ragged: %s here, %d on line %d", plural(n, "value"), t.width(), t.rows[0].line)
		}
	}
	return nil
}

// dropNumberedHeader removes the 0,1,2 that pandas writes above unnamed columns.
func (t *table) dropNumberedHeader() error {
	first, n, width := t.rows[0], len(t.rows), t.width()
	if n == 1 || len(t.header) == width {
		return nil
	}
	corner, isHeader := first.cells[0], false
	switch {
	case !isNumber(corner) && width > 1 && countsUp(first.cells[1:]):
		// Above an index. Among named rows, only the corner can tell it from a row.
		isHeader = indexName.MatchString(corner) && (countsUp(t.firstColumn()[1:]) || isName(t.rows[1].cells[0]))
		if !isHeader && isName(corner) && isName(t.rows[1].cells[0]) && t.fits(n-1, width-1) && !t.fits(n, width-1) {
			isHeader = true
		}
	case countsFrom(0, first.cells) && (width > 2 || allFloats(t.rows[1:], 0)):
		asData, asHeader := t.fits(n, width), t.fits(n-1, width)
		if asData && asHeader && !t.twoByTwo() {
			return lineError(first.line, "%.40q is ambiguous: delete it if it is a header, or write its 0 as 0.0 if it is data", first.text)
		}
		isHeader = asHeader && !asData
	}
	if isHeader {
		t.header, t.rows = first.cells, t.rows[1:]
	}
	return nil
}

var indexName = regexp.MustCompile(`(?i)^(|unnamed: 0|index|idx|id|row|state|no\.?|nr\.?)$`)

// dropIndex removes a first column that labels or numbers the rows.
func (t *table) dropIndex() error {
	n, width := len(t.rows), t.width()
	if width == 1 {
		return nil
	}
	labels, named := t.firstColumn(), len(t.header) == width
	isIndex := false
	switch {
	case count(labels, isName) == n && (n > 1 || named || t.vector):
		isIndex = true
	case named && (t.header[0] == "" || t.header[0] == "Unnamed: 0"):
		isIndex = true
	case !countsUp(labels):
	case named && indexName.MatchString(t.header[0]):
		isIndex = true
	case n > 1 && (named || len(t.header) == width-1 || allFloats(t.rows, 1)):
		asData, asIndex := t.fits(n, width), t.fits(n, width-1)
		if asData && asIndex && !t.twoByTwo() {
			return lineError(t.rows[0].line, "the first column counts the rows, which is ambiguous: delete it if it is an index, or write its %s as %[1]s.0 if it is data", labels[0])
		}
		isIndex = asIndex && !asData
	}
	if isIndex {
		t.dropFirstColumn()
		if len(t.header) > 1 && t.header[0] == "Unnamed: 0" { // Saved, read and saved again.
			return t.dropIndex()
		}
	}
	return nil
}

func (t *table) dropFirstColumn() {
	for i := range t.rows {
		t.rows[i].cells = t.rows[i].cells[1:]
	}
	if len(t.header) > 1 {
		t.header = t.header[1:]
	}
	t.skipped++
}

// fits reports whether a block of the given size is what the caller asked for.
func (t *table) fits(rows, cols int) bool {
	if t.vector {
		return min(rows, cols) == 1 && (t.Rows == 0 || t.Rows == rows*cols)
	}
	return (t.Rows == 0 || t.Rows == rows) && (!t.Square || rows == cols)
}

// twoByTwo reports whether the table is so small that a 0 and a 1 on its edge are taken as data.
func (t *table) twoByTwo() bool { return len(t.rows) == 2 && t.width() == 2 && t.Rows == 0 }

func (t *table) firstColumn() []string {
	cells := make([]string, len(t.rows))
	for i, r := range t.rows {
		cells[i] = r.cells[0]
	}
	return cells
}

// allFloats reports whether every cell from the given column on has a decimal
// mark or an exponent, as when a program writes floating-point numbers.
func allFloats(rows []row, from int) bool {
	return !slices.ContainsFunc(rows, func(r row) bool {
		return slices.ContainsFunc(r.cells[from:], func(s string) bool { return !strings.ContainsAny(s, ".,eE") })
	})
}

func countsUp(cells []string) bool { return countsFrom(0, cells) || countsFrom(1, cells) }

func countsFrom(start int, cells []string) bool {
	for i, cell := range cells {
		if cell != strconv.Itoa(start+i) {
			return false
		}
	}
	return true
}

func count(cells []string, is func(string) bool) (n int) {
	for _, cell := range cells {
		if is(cell) {
			n++
		}
	}
	return n
}

func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}
