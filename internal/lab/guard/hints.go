package guard

import (
	"regexp"
	"strings"
)

// hints pairs what Go says of a habit from Python with its cure. The first match counts.
var hints = []struct {
	symptom *regexp.Regexp
	cure    string
}{
	{regexp.MustCompile(`expected declaration, found`), "statements go below a line that holds only %%. Above it go imports, functions and types."},
	{regexp.MustCompile(`illegal character U\+0023`), "a comment starts with //."},
	{regexp.MustCompile(`unexpected comma; expecting \]`), "a list of numbers is written []float64{1, 2}."},
	{regexp.MustCompile(`cannot indirect|operator \^ not defined`), "Go has no operator for powers. Write x*x or math.Pow(x, 2)."},
	{regexp.MustCompile(`mismatched types (int and float64|float64 and int)`), "convert an integer with float64(i). In `for x := range v`, x is the index: the values come from `for _, x := range v`."},
	{regexp.MustCompile(`(?m)undefined: \w+([^\w.]|$)`), "a new variable needs :=, as in x := 3.0, and lasts for one cell. If the name is a function's, run the cell that declares it."},
	{regexp.MustCompile(`\) is not used`), "a cell shows only what it prints. Write fmt.Println(x)."},
	{regexp.MustCompile(`(?m)^\[\d+/\d+\]0x[0-9a-f]+`), "print shows a slice's address. fmt.Println shows its values."},
}

// Hint returns a line of advice on a compiler's report or a program's standard error, or "" if it has none.
func Hint(text string) string {
	for _, h := range hints {
		if h.symptom.MatchString(text) {
			return "Hint: " + h.cure + "\n"
		}
	}
	return ""
}

// Stderr is the unfinished line of a program's standard error, which arrives in pieces:
// print writes each part of a slice by itself. The zero value is ready for use.
type Stderr string

// Hint takes the next piece, and returns the [Hint] for the lines that it touches.
func (s *Stderr) Hint(piece string) string {
	const longest = 200 // More than any symptom needs of a line's start.
	text := string(*s) + piece
	line := text[strings.LastIndexByte(text, '\n')+1:]
	*s = Stderr(line[:min(len(line), longest)])
	return Hint(text)
}
