package grading

import (
	"bytes"
	"regexp"
	"strconv"
	"strings"
)

// byteOrderMark tells a spreadsheet that a file is UTF-8.
const byteOrderMark = "\ufeff"

var (
	formula = regexp.MustCompile(`^(\s*[=+\-@]|[\t\r])`)
	decimal = regexp.MustCompile(`^(\d+(\.\d+)?)?$`)
)

func number(x float64) string { return strconv.FormatFloat(x, 'g', 12, 64) }

// table returns rows as CSV in which a spreadsheet finds no formula. Unlike
// encoding/csv it quotes all text, since some spreadsheets split at semicolons.
func table(rows [][]string, separator rune) []byte {
	b := bytes.NewBufferString(byteOrderMark)
	for _, row := range rows {
		for i, field := range row {
			if i > 0 {
				b.WriteRune(separator)
			}
			if formula.MatchString(field) {
				field = "'" + field
			}
			if !decimal.MatchString(field) {
				field = `"` + strings.ReplaceAll(strings.ToValidUTF8(field, "\ufffd"), `"`, `""`) + `"`
			}
			b.WriteString(field)
		}
		b.WriteString("\r\n")
	}
	return b.Bytes()
}
