package data

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"gonum.org/v1/gonum/mat"
)

func tempFile(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "input.txt")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func utf16Text(order binary.ByteOrder, s string) string {
	raw, _ := binary.Append(nil, order, utf16.Encode([]rune(s)))
	return string(raw)
}

func wantError(t *testing.T, input string, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%q: got error %v, want %q", input, err, want)
	}
}

var savedMatrices = map[string]string{
	"plain":               "0.5,-4.0\n2.25,1.0\n",
	"no final newline":    "0.5,-4\n2.25,1",
	"byte-order mark":     "\ufeff0.5,-4\r\n2.25,1\r\n",
	"old Mac":             "0.5,-4\r2.25,1\r",
	"UTF-16LE":            utf16Text(binary.LittleEndian, "\ufeff0.5\t-4\r\n2.25\t1\r\n"),
	"UTF-16BE, no mark":   utf16Text(binary.BigEndian, "0.5,-4\n2.25,1\n"),
	"decimal commas":      "0,5;-4\n2,25;1\n",
	"with tabs":           "0,5\t-4\n2,25\t1\n",
	"with spaces":         "0,5 -4,0\n2,25 1,0\n",
	"quoted":              "\"0,5\",\"-4\"\n\"2,25\",\"1\"\n",
	"semicolons, points":  "0.5;-4\n2.25;1\n",
	"declared separator":  "sep=;\n0,5;-4\n2,25;1\n",
	"aligned":             "  0.5   \u22124\n 2.25 \t  1 \n",
	"comma and space":     "0.5, -4\n2.25, 1\n",
	"trailing separators": "0.5,-4,\n2.25,1,\n,,\n",
	"left margin":         ",a,b\n,0.5,-4\n,2.25,1\n",
	"header":              "x1,x2\n0.5,-4\n2.25,1\n",
	"Latin-1 header":      "\xe9t\xe9;\xb5\n0,5;-4\n2,25;1\n",
	"title and header":    "My matrix; version 2\n\na,b\n0.5,-4\n2.25,1\n",
	"code fence":          "```csv\n0.5,-4\n2.25,1\n```\n",
	"padded title":        "Operator,\n0.5,-4\n2.25,1\n",
	"title over spaces":   "Saved on 3 May\n0.5 -4\n2.25 1\n",
	"comments":            "# A\n% B\n0.5,-4 # first\n\n  # C\n2.25,1\n",
	"savetxt":             "# a b\n5.000000000000000000e-01 -4.000000000000000000e+00\n2.250000000000000000e+00 1.000000000000000000e+00\n",
	"pandas":              ",0,1\n0,0.5,-4.0\n1,2.25,1.0\n",
	"pandas, named":       ",a,b\n7,0.5,-4.0\n3,2.25,1.0\n",
	"pandas, twice":       ",Unnamed: 0,a,b\n0,0,0.5,-4.0\n1,1,2.25,1.0\n",
	"pandas, named index": "state,0,1\n0,0.5,-4.0\n1,2.25,1.0\n",
	"pandas, German":      ";0;1\n0;0,5;-4,0\n1;2,25;1,0\n",
	"pandas, tabs":        "\t0\t1\n0\t0.5\t-4.0\n1\t2.25\t1.0\n",
	"pandas, printed":     "      0    1\n0  0.50 -4.0\n1  2.25  1.0\n",
	"R":                   "\"\",\"V1\",\"V2\"\n\"1\",0.5,-4\n\"2\",2.25,1\n",
	"row names":           "from,a,b\na,0.5,-4\nb,2.25,1\n",
	"row names alone":     "a,0.5,-4\nb,2.25,1\n",
}

func TestMatricesAsPeopleSaveThem(t *testing.T) {
	want := mat.NewDense(2, 2, []float64{0.5, -4, 2.25, 1})
	for name, text := range savedMatrices {
		for _, shape := range []Shape{{}, {Square: true}, {Rows: 2}} {
			if got, err := shape.ReadMatrix(tempFile(t, text)); err != nil || !mat.Equal(got, want) {
				t.Errorf("%s, %+v: got %v, %v", name, shape, got, err)
			}
		}
	}
}

func TestShapeSettlesAmbiguity(t *testing.T) {
	square, vector := table{Shape: Shape{Square: true}}, table{vector: true}
	for _, c := range []struct {
		text   string
		wanted table
		want   []float64
	}{
		{"0,1\n0.5,0.5\n", table{}, []float64{0, 1, 0.5, 0.5}},
		{"0,1\n-1,0\n", table{}, []float64{0, 1, -1, 0}},
		{"1,0\n2,1\n3,0\n", table{}, []float64{1, 0, 2, 1, 3, 0}},
		{"0,5\n-0,25\n", table{}, []float64{0.5, -0.25}},
		{"0,1\n0.5,0.5\n1.0,0.0\n", square, []float64{0.5, 0.5, 1, 0}},
		{"0,1\n0.5,0.5\n1.0,0.0\n", table{Shape: Shape{Rows: 3}}, []float64{0, 1, 0.5, 0.5, 1, 0}},
		{"0,0.5,0.5\n1,1.0,0.0\n", square, []float64{0.5, 0.5, 1, 0}},
		{"0,1,2\n3,4,5\n6,7,8\n", square, []float64{0, 1, 2, 3, 4, 5, 6, 7, 8}},
		{"\"V1\" \"V2\"\n\"1\" 5 6\n\"2\" 7 8\n", square, []float64{5, 6, 7, 8}},
		{"0\n1.5\n2.5\n", table{vector: true, Shape: Shape{Rows: 2}}, []float64{1.5, 2.5}},
		{"0\n1.5\n2.5\n", table{vector: true, Shape: Shape{Rows: 3}}, []float64{0, 1.5, 2.5}},
		{"0\n0\n1\n", vector, []float64{0, 0, 1}},
		{"1,5\n", vector, []float64{1, 5}},
		{"0,1,2\n", vector, []float64{0, 1, 2}},
		{"1,5\n2\n", vector, []float64{1.5, 2}},
		{"1,5\n0,25\n3,0\n", vector, []float64{1.5, 0.25, 3}},
		{"reward\n1,5\n0,25\n", vector, []float64{1.5, 0.25}},
		{"Report\n\"\"\nreward\n1.5\n2\n", vector, []float64{1.5, 2}},
		{",0\n0,5\n1,7\n", vector, []float64{5, 7}},
		{",reward\n0,5\n1,7\n", vector, []float64{5, 7}},
		{"0,0.5\n1,0.7\n", vector, []float64{0.5, 0.7}},
		{"0,1\n0.5,0.7\n", vector, []float64{0.5, 0.7}},
	} {
		if got, err := parseCSV(c.text, c.wanted); err != nil || !slices.Equal(got.RawMatrix().Data, c.want) {
			t.Errorf("%q: got %v, %v; want %v", c.text, got, err, c.want)
		}
	}
}

func TestBadMatrices(t *testing.T) {
	for text, want := range map[string]string{
		"":                               "no numbers",
		"a,b\n# nothing\n":               "no numbers",
		"1,2\n\n3\n":                     "line 3: the table is ragged: 1 value here, 2 on line 1",
		"1,2\n3,4,5\n":                   "line 2: the table is ragged",
		"1;2\n3,4\n":                     "line 2",
		"1,2\n3,NaN\n":                   `line 2, column 2: "NaN" is not a finite number`,
		"nan,nan\n1,2\n":                 "line 1, column 1",
		"reward\n\"\"\n1.5\n":            "line 2, column 1: the value is missing",
		"1;1.250,75\n":                   "line 1, column 2: \"1.250,75\" is not a number: remove its thousands",
		"NA\n1\n":                        "line 1, column 1",
		"1\n#N/A\n2\n":                   "line 2, column 1",
		"1\n\"\"\n2\n":                   "line 2, column 1: the value is missing",
		"1\t\t3\n4\t\t6\n":               "line 1, column 2: the value is missing",
		"a,b,c\n1,2,\n3,4,\n":            "line 2, column 3: the value is missing",
		"1,O.5\n1,2\n":                   `line 1, column 2: "O.5" is not a number`,
		"O.5,1\n1,2\n":                   "line 1, column 1",
		"1,2\nTotal,3\n":                 "line 2, column 1",
		"about 0.1\n2\n3\n":              "line 1",
		"1,1e999\n":                      "too large",
		"1,0x10\n":                       "not a number",
		"1,5;2.5\n":                      "one decimal mark",
		"1.234;2\n":                      `line 1: "1.234" is ambiguous`,
		"1,234\t2\n":                     `line 1: "1,234" is ambiguous`,
		"1.234,5;2\n":                    "line 1, column 1",
		"0,1\n0.5,0.5\n1.0,0.0\n":        `line 1: "0,1" is ambiguous`,
		"0,0.5\n1,0.2\n2,0.1\n":          "line 1: the first column counts the rows",
		"0,382929\n1,753384\n0,144257\n": "line 1",
		"PK\x03\x04":                     "save it as CSV",
		"\x7fELF\x00":                    "not text",
	} {
		_, err := ReadMatrix(tempFile(t, text))
		wantError(t, text, err, want)
	}
}

func TestBadShapes(t *testing.T) {
	for text, want := range map[string]string{
		"0,5\n1,7\n2,3\n": `line 1: "0,5" is ambiguous`,
		"1,0\n0,1\n":      "ambiguous",
		"0\n1.5\n2.5\n":   `line 1: "0" is ambiguous`,
		"1 2\n3 4\n":      "found 2 rows of 2 numbers from line 1 on; want one row or one column",
	} {
		_, err := ReadVector(tempFile(t, text))
		wantError(t, text, err, want)
	}
	_, err := Shape{Square: true}.ReadMatrix(tempFile(t, "0,5,2\n1,3,4\n"))
	wantError(t, "2×3", err, "want a square matrix")
	_, err = Shape{Rows: 3}.ReadVector(tempFile(t, "0\n0\n0\n1\n"))
	wantError(t, "four rewards", err, "of 3 numbers")
}

func TestOversizedFile(t *testing.T) {
	path := tempFile(t, "")
	if err := os.Truncate(path, maxBytes+1); err != nil {
		t.Skip(err)
	}
	_, err := ReadMatrix(path)
	wantError(t, "a sparse file", err, "limit of 1 GiB")
}

// FuzzCSV checks that any input gives an error or finite numbers of the shape asked for.
func FuzzCSV(f *testing.F) {
	for _, text := range savedMatrices {
		f.Add(text, uint8(len(text)))
	}
	f.Fuzz(func(t *testing.T, raw string, hints uint8) {
		wanted := table{vector: hints&1 != 0, Shape: Shape{Square: hints&2 != 0, Rows: int(hints>>2) % 4}}
		text, err := decode([]byte(raw))
		if err != nil {
			return
		}
		m, err := parseCSV(text, wanted)
		if err != nil {
			return
		}
		if !wanted.fits(m.Dims()) || slices.ContainsFunc(m.RawMatrix().Data, func(v float64) bool { return math.IsNaN(v - v) }) {
			t.Errorf("%q gave %v", text, m)
		}
	})
}

// TestRoundTrip writes random matrices in random styles. Each must come back
// exactly or be called ambiguous, and few may be.
func TestRoundTrip(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	const trials = 5000
	refused := 0
	for range trials {
		n, d := 2+rng.IntN(4), 1+rng.IntN(4)
		want := mat.NewDense(n, d, nil)
		want.Apply(func(int, int, float64) float64 { return float64(rng.IntN(17)-8) / 4 }, want)
		separator, header, index := string(";\t, "[rng.IntN(4)]), rng.IntN(3), rng.IntN(2) == 0
		var lines []string
		for i := -min(header, 1); i < n; i++ {
			var cells []string
			if index {
				cells = append(cells, strings.TrimPrefix(fmt.Sprint(i), "-1"))
			}
			for j := range d {
				switch {
				case i < 0:
					cells = append(cells, []string{1: "", 2: "x"}[header]+fmt.Sprint(j))
				case separator == ";":
					cells = append(cells, strings.Replace(fmt.Sprintf("%.2f", want.At(i, j)), ".", ",", 1))
				default:
					cells = append(cells, fmt.Sprintf("%.2f", want.At(i, j)))
				}
			}
			lines = append(lines, strings.Join(cells, separator))
		}
		text := strings.Join(lines, "\n")
		if separator == ";" && !strings.Contains(text, ";") && !strings.Contains(text, "0,") {
			continue // 1,25 alone on a line is two integers.
		}
		got, err := parseCSV(text, table{Shape: Shape{Rows: n}})
		if err != nil && strings.Contains(err.Error(), "ambiguous") {
			refused++
		} else if err != nil || !mat.Equal(got, want) {
			t.Fatalf("%q: got %v, %v", text, got, err)
		}
	}
	if refused > trials/3 {
		t.Errorf("%d of %d files were called ambiguous", refused, trials)
	}
}
