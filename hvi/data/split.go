package data

import (
	"encoding/csv"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// separators are the candidates, best first. A space stands for any run of white space.
const separators = ";\t|, "

// A row is one line of a CSV file.
type row struct {
	line  int
	text  string
	cells []string
}

// splitRows cuts text into cells at the separator that it declares or that suits it best.
func splitRows(text string) (rows []row, separator rune, err error) {
	for number, line := range lines(text) {
		if rows = append(rows, row{line: number, text: line}); len(rows) > maxCells {
			return nil, 0, errTooManyCells
		}
	}
	if len(rows) == 0 {
		return nil, 0, errNoNumbers
	}
	separator = guessSeparator(rows[max(0, len(rows)-20):])
	if declared, ok := strings.CutPrefix(rows[0].text, "sep="); ok && declared != "" && strings.Contains(separators, declared[:1]) {
		separator, rows = rune(declared[0]), rows[1:]
	}
	total := 0
	for i := range rows {
		rows[i].cells = split(rows[i].text, separator)
		if total += len(rows[i].cells); total > maxCells {
			return nil, 0, errTooManyCells
		}
	}
	// A spreadsheet that quotes everything writes an empty row as "","".
	rows = slices.DeleteFunc(rows, func(r row) bool { return len(r.cells) > 1 && len(trimEmpty(r.cells)) == 0 })
	return rows, separator, nil
}

var (
	errNoNumbers    = errors.New("the file holds no numbers")
	errTooManyCells = fmt.Errorf("the file has more than the limit of %d cells", maxCells)
)

// guessSeparator returns the separator that turns the most lines into rows of numbers.
func guessSeparator(sample []row) rune {
	best, bestScore := ',', 0
	for _, separator := range separators {
		score := 0
		for _, r := range sample {
			cells := split(r.text[:min(len(r.text), 1<<16)], separator)
			if len(r.text) > 1<<16 && len(cells) > 0 {
				cells = cells[:len(cells)-1] // It was cut short.
			}
			if len(cells) < 2 {
				continue
			}
			score = max(score, 1) // Failing all else, one that occurs gives the clearest error.
			if isName(cells[0]) {
				cells = cells[1:]
			}
			if !slices.ContainsFunc(cells, func(s string) bool { return s != "" && !isNumber(s) && !isMissing(s) }) {
				score += 2
			}
		}
		if score > bestScore {
			best, bestScore = separator, score
		}
	}
	return best
}

// split returns the cells of line, unquoted and trimmed. It stops soon after maxCells.
func split(line string, separator rune) []string {
	var cells []string
	if separator == ' ' {
		line = strings.TrimSpace(strings.ReplaceAll(line, "\t", " "))
	}
	if strings.Contains(line, `"`) && strings.Count(line, string(separator)) < maxCells {
		reader := csv.NewReader(strings.NewReader(strings.TrimRight(line, " ")))
		reader.Comma, reader.TrimLeadingSpace = separator, separator != '\t'
		if quoted, err := reader.Read(); err == nil {
			for _, cell := range quoted {
				cells = append(cells, strings.TrimSpace(cell))
			}
			return cells
		}
	}
	for cell := range strings.SplitSeq(line, string(separator)) {
		if cell = strings.TrimSpace(cell); cell != "" || separator != ' ' {
			cells = append(cells, cell)
		}
		if len(cells) > maxCells {
			break
		}
	}
	return cells
}

// trimEmpty returns cells without the empty ones at the end.
func trimEmpty(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}
