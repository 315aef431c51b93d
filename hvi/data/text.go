package data

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// readFile decodes the file at path and hands its text to parse.
func readFile[T any](path string, parse func(text string) (T, error)) (result T, err error) {
	raw, err := readBytes(path)
	if err != nil {
		return result, err
	}
	text, err := decode(raw)
	if err == nil {
		result, err = parse(text)
	}
	if err != nil {
		err = fmt.Errorf("%s: %w", path, err)
	}
	return result, err
}

func readBytes(path string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	var raw bytes.Buffer
	if info.Size() <= maxBytes {
		raw.Grow(int(info.Size()) + bytes.MinRead)
		_, err = raw.ReadFrom(io.LimitReader(f, maxBytes+1)) // A pipe has no size.
	}
	if info.Size() > maxBytes || raw.Len() > maxBytes {
		return nil, fmt.Errorf("%s: the file is larger than the limit of 1 GiB", path)
	}
	return raw.Bytes(), err
}

// binaryFormats maps the first bytes of formats that people mistake for text to a remedy.
var binaryFormats = map[string]string{
	"PK\x03\x04":       "a workbook or zip archive; save it as CSV",
	"\xd0\xcf\x11\xe0": "a workbook; save it as CSV",
	"\x93NUMPY":        "a NumPy array; write it with numpy.savetxt",
	"\x1f\x8b":         "compressed; unpack it with gunzip",
	"BZh":              "compressed; unpack it with bunzip2",
	"\xfd7zXZ":         "compressed; unpack it with unxz",
}

// decode returns raw as text with plain line ends and minus signs.
// Legacy code pages pass through, since numbers are the same in all of them.
func decode(raw []byte) (string, error) {
	head := string(raw[:min(len(raw), 8)])
	for magic, remedy := range binaryFormats {
		if strings.HasPrefix(head, magic) {
			return "", errors.New("the file is " + remedy)
		}
	}
	if wide := wideEncoding(head); wide != nil {
		var err error
		if raw, err = wide.NewDecoder().Bytes(raw); err != nil {
			return "", err
		}
	}
	if bytes.IndexByte(raw, 0) >= 0 {
		return "", errors.New("the file is not text")
	}
	text := strings.TrimSuffix(string(raw), "\x1a") // The DOS end-of-file mark.
	for _, swap := range [][2]string{{"\r\r\n", "\n"}, {"\r\n", "\n"}, {"\r", "\n"}, {"\ufeff", ""}, {"\u2212", "-"}} {
		text = strings.ReplaceAll(text, swap[0], swap[1])
	}
	return text, nil
}

// wideEncoding recognises UTF-32 by its byte-order mark, and UTF-16 by its mark or its zero bytes.
func wideEncoding(head string) encoding.Encoding {
	switch {
	case len(head) < 2:
		return nil
	case strings.HasPrefix(head, "\xff\xfe\x00\x00"), strings.HasPrefix(head, "\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.ExpectBOM)
	case head[:2] == "\xff\xfe", head[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case head[:2] == "\xfe\xff", head[0] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// lines yields each line that holds something, without its comment, and its number.
func lines(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		number := 0
		for line := range strings.SplitSeq(text, "\n") {
			number++
			line = withoutComment(line)
			if strings.TrimSpace(strings.Trim(line, ",; \t")) != "" && !yield(number, line) {
				return
			}
		}
	}
}

// withoutComment cuts line at a # that starts it or follows a space or digit.
// A spreadsheet's #N/A is a missing value, not a comment.
func withoutComment(line string) string {
	if start := strings.TrimSpace(line); strings.HasPrefix(start, "%") || strings.HasPrefix(start, "//") || strings.HasPrefix(start, "```") {
		return ""
	}
	before, after, found := strings.Cut(line, "#")
	inQuotes := strings.Count(before, `"`)%2 == 1
	if !found || inQuotes || spreadsheetError.MatchString("#"+after) {
		return line
	}
	if before == "" || strings.ContainsAny(before[len(before)-1:], " \t0123456789") {
		return before
	}
	return line
}

// lineError returns an error about the given line.
func lineError(line int, format string, args ...any) error {
	return fmt.Errorf("line %d: %w", line, fmt.Errorf(format, args...))
}
