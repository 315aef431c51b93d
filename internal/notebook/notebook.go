// Package notebook reads, runs, compares and writes Jupyter notebooks.
package notebook

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/hiddenvi/hiddenvi/internal/lab"
)

// A Notebook is an .ipynb file of format 4. Here and below, fields stand in
// alphabetical order, which is how Jupyter writes them.
type Notebook struct {
	Cells    []Cell         `json:"cells"`
	Metadata map[string]any `json:"metadata"`
	Format   int            `json:"nbformat"`
	Minor    int            `json:"nbformat_minor"`
}

// A Cell holds code with its outputs, or Markdown.
type Cell struct {
	Attachments map[string]any `json:"attachments,omitempty"`
	Type        string         `json:"cell_type"` // "code", "markdown" or "raw"
	Count       *int           `json:"execution_count"`
	ID          string         `json:"id,omitempty"`
	Metadata    map[string]any `json:"metadata"`
	Outputs     []Output       `json:"outputs"`
	Source      Text           `json:"source"`
}

// An Output is one thing that a cell printed, displayed or failed with.
type Output struct {
	Data      map[string]any `json:"data,omitzero"` // by MIME type; see [Output.Content]
	ErrorName *string        `json:"ename,omitempty"`
	Error     *string        `json:"evalue,omitempty"`
	Count     *int           `json:"execution_count,omitempty"`
	Metadata  map[string]any `json:"metadata,omitzero"`
	Stream    string         `json:"name,omitempty"` // "stdout" or "stderr"
	Type      string         `json:"output_type"`    // "stream", "display_data", "execute_result" or "error"
	Text      Text           `json:"text,omitempty"`
	Traceback []string       `json:"traceback,omitzero"`
}

// New returns a notebook for the gonb kernel with one code cell for each source.
func New(sources ...string) *Notebook {
	nb := &Notebook{Format: 4, Minor: 5, Metadata: kernelMetadata(nil)}
	for i, source := range sources {
		nb.Cells = append(nb.Cells, Cell{Type: "code", ID: fmt.Sprintf("cell-%02d", i), Source: Text(source)})
	}
	return nb
}

// kernelMetadata describes the kernel exactly as JupyterLab does, so that opening a notebook does not modify it.
func kernelMetadata(metadata map[string]any) map[string]any {
	if metadata == nil {
		metadata = map[string]any{}
	}
	metadata["kernelspec"] = map[string]any{"display_name": "Go (gonb)", "language": "go", "name": "gonb"}
	metadata["language_info"] = map[string]any{
		"name": "go", "version": lab.GoVersion, "file_extension": ".go", "mimetype": "text/x-go",
		"codemirror_mode": "", "nbconvert_exporter": "", "pygments_lexer": "",
	}
	return metadata
}

// Read reads a notebook from a file.
func Read(path string) (*Notebook, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	nb, err := Parse(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return nb, nil
}

// Parse reads a notebook from its JSON.
func Parse(data []byte) (*Notebook, error) {
	nb := new(Notebook)
	if err := json.Unmarshal(bytes.TrimPrefix(data, []byte("\ufeff")), nb); err != nil {
		return nil, fmt.Errorf("not a notebook: %w", err)
	}
	if nb.Format != 4 {
		return nil, fmt.Errorf("not a notebook of format 4: nbformat is %d", nb.Format)
	}
	return nb, nil
}

// JSON returns the notebook laid out as Jupyter saves it.
func (nb *Notebook) JSON() ([]byte, error) {
	return marshal(nb)
}

// Write saves the notebook to a file.
func (nb *Notebook) Write(path string) error {
	data, err := nb.JSON()
	if err != nil {
		return err
	}
	return os.WriteFile(path, data, 0o644)
}

func marshal(v any) ([]byte, error) {
	var b bytes.Buffer
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", " ")
	err := encoder.Encode(v)
	return b.Bytes(), err
}

// MarshalJSON writes the fields that the format requires of the cell's type, and no others.
func (c Cell) MarshalJSON() ([]byte, error) {
	fields := map[string]any{"cell_type": c.Type, "metadata": c.Metadata, "source": c.Source}
	if c.Metadata == nil {
		fields["metadata"] = struct{}{}
	}
	if c.ID != "" {
		fields["id"] = c.ID
	}
	if c.Type == "code" {
		fields["execution_count"] = c.Count
		fields["outputs"] = append([]Output{}, c.Outputs...)
	} else if c.Attachments != nil {
		fields["attachments"] = c.Attachments
	}
	return marshal(fields)
}

// Printed returns all that the cell wrote to a stream, "stdout" or "stderr".
func (c Cell) Printed(stream string) string {
	var b strings.Builder
	for _, o := range c.Outputs {
		if o.Stream == stream {
			b.WriteString(string(o.Text))
		}
	}
	return b.String()
}

// Content returns what the output displays for a MIME type, as text.
func (o Output) Content(mime string) string {
	if o.Data[mime] == nil {
		return ""
	}
	data, _ := json.Marshal(o.Data[mime]) // It came from JSON.
	var text Text
	if json.Unmarshal(data, &text) != nil {
		return string(data)
	}
	return string(text)
}

// Text is a string that a notebook stores whole or as a list of lines.
type Text string

// UnmarshalJSON reads either form.
func (t *Text) UnmarshalJSON(data []byte) error {
	var lines []string
	if json.Unmarshal(data, &lines) != nil {
		return json.Unmarshal(data, (*string)(t))
	}
	*t = Text(strings.Join(lines, ""))
	return nil
}

// MarshalJSON writes a list of lines, which keeps diffs readable.
func (t Text) MarshalJSON() ([]byte, error) {
	return marshal(slices.AppendSeq([]string{}, strings.Lines(string(t))))
}
