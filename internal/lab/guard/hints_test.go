package guard

import (
	"strings"
	"testing"
)

func TestHint(t *testing.T) {
	for text, want := range map[string]string{
		"main.go:3:1: expected declaration, found 'for'":                          "%%",
		"main.go:5:1: illegal character U+0023 '#' (and 1 more errors)":           "//",
		"main.go:5:8: unexpected comma; expecting ] (and 1 more errors)":          "[]float64{1, 2}",
		"invalid operation: cannot indirect 2 (untyped int constant)":             "math.Pow",
		"invalid operation: operator ^ not defined on x (variable of type float)": "math.Pow",
		"invalid operation: sum += x (mismatched types float64 and int)":          "for _, x := range v",
		"./main.go:11:1: undefined: x\n./main.go:12:13: undefined: x":             ":=",
		"x + 1 (value of type float64) is not used":                               "fmt.Println",
		"[2/2]0x3ca9ba6ecf28":                          "fmt.Println",
		"undefined: math.sqrt (but have Sqrt)":         "",
		"declared and not used: x":                     "",
		"panic: runtime error: index out of range [2]": "",
	} {
		if got := Hint(text); !strings.Contains(got, want) || (got == "") != (want == "") {
			t.Errorf("%q gets the hint %q, want one with %q", text, got, want)
		}
	}
}

func TestHintOnTextThatArrivesInPieces(t *testing.T) {
	var stderr Stderr
	for _, piece := range []string{strings.Repeat("a long line ", 1000), strings.Repeat("\nmany lines", 1000), "\n[", "1", "/1]"} {
		if hint := stderr.Hint(piece); hint != "" {
			t.Errorf("got %q already at %.20q", hint, piece)
		}
	}
	if hint := stderr.Hint("0xc000012345"); !strings.Contains(hint, "fmt.Println") {
		t.Errorf("got %q, want the hint on print", hint)
	}
}
