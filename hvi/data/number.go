package data

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

var (
	// spreadsheetError matches #N/A, #DIV/0!, #NAME? and their translations.
	spreadsheetError = regexp.MustCompile(`^#(N/[AD]\b|NV\b|[A-Z/0]+[!?])`)
	missingWord      = regexp.MustCompile(`(?i)^([-+]?(nan|inf|infinity)|na|n/a|<na>|null|none|missing|true|false)$`)
	// grouped matches a number whose one mark could separate thousands.
	grouped   = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
	thousands = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([.,'’\x{a0}\x{202f}]\d{3})+([.,]\d*)?$`)
)

// parseNumber reads a finite decimal number with a point or a comma.
func parseNumber(s string) (float64, error) {
	v, err := strconv.ParseFloat(strings.Replace(s, ",", ".", 1), 64)
	switch {
	case err == nil && !strings.ContainsAny(s, "nNxX_"): // Not NaN, Inf or Go's own syntax.
		return v, nil
	case s == "":
		return 0, errors.New("the value is missing")
	case errors.Is(err, strconv.ErrRange):
		return 0, fmt.Errorf("%.40q is too large for a float64", s)
	case isMissing(s):
		return 0, fmt.Errorf("%.40q is not a finite number", s)
	case thousands.MatchString(s):
		return 0, fmt.Errorf("%.40q is not a number: remove its thousands separators", s)
	}
	return 0, fmt.Errorf("%.40q is not a number", s)
}

func isNumber(s string) bool {
	_, err := parseNumber(s)
	return err == nil
}

// isMissing reports whether s is a word that programs write in a number's place.
func isMissing(s string) bool {
	return missingWord.MatchString(s) || spreadsheetError.MatchString(s)
}

// isName reports whether s is text, as opposed to a number, even a mistyped or missing one.
func isName(s string) bool {
	for _, r := range s {
		if unicode.IsDigit(r) {
			return false
		}
		if unicode.IsLetter(r) || r == unicode.ReplacementChar {
			return !isMissing(s)
		}
	}
	return false
}

// A numberReader parses the numbers of one file, and notes how they use points
// and commas, since 1,234 and 1.234 mean different things in different places.
type numberReader struct {
	point, comma markUse
}

type markUse struct {
	line    int    // of the first use, or 0
	example string // the first use
	decimal bool   // whether some use cannot be a thousands separator
}

func (r *numberReader) parse(line int, s string) (float64, error) {
	v, err := parseNumber(s)
	if i := strings.IndexAny(s, ".,"); err == nil && i >= 0 {
		use := &r.point
		if s[i] == ',' {
			use = &r.comma
		}
		if use.line == 0 {
			use.line, use.example = line, s
		}
		use.decimal = use.decimal || !grouped.MatchString(s)
	}
	return v, err
}

// check fails if a mark may have separated thousands. The usual decimal mark is
// the comma in a file with semicolons, and otherwise the point.
func (r *numberReader) check(semicolons bool) error {
	if r.point.line > 0 && r.comma.line > 0 {
		return lineError(r.comma.line, "%.40q has a comma but %.40q on line %d has a point; use one decimal mark and no thousands separators",
			r.comma.example, r.point.example, r.point.line)
	}
	unusual := r.comma
	if semicolons {
		unusual = r.point
	}
	if unusual.line > 0 && !unusual.decimal {
		return lineError(unusual.line, "%q is ambiguous: remove the mark if it separates thousands, or add a final 0 if it is decimal", unusual.example)
	}
	return nil
}
