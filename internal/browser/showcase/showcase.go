// Package showcase serves each live figure on a page of its own, for tests and benchmarks.
package showcase

import (
	"bytes"
	"context"
	"net/http"
	"net/http/httptest"
	"os"
	"testing/fstest"

	"github.com/hiddenvi/hiddenvi/figures/live"
	"github.com/hiddenvi/hiddenvi/internal/browser"
	"github.com/hiddenvi/hiddenvi/internal/lab"
)

// Program is the name of the compiled figures among the files.
const Program = "live.wasm.gz"

// Settled is a JavaScript expression that holds once the program has drawn all that was asked of it.
const Settled = `document.querySelector("[data-program=running] [aria-busy=false]")`

// Serve serves NAME.html for each figure of the course around the working directory,
// with all that they load, for as long as t lasts.
func Serve(ctx context.Context, t browser.Tester) (address string, files fstest.MapFS) {
	files, err := load(ctx)
	if err != nil {
		t.Fatalf("%v", err)
	}
	server := httptest.NewServer(http.FileServerFS(files))
	t.Cleanup(server.Close)
	return server.URL, files
}

func load(ctx context.Context) (fstest.MapFS, error) {
	course, err := lab.Locate(".")
	if err != nil {
		return nil, err
	}
	files, err := lab.Live(ctx, course, nil)
	if err != nil {
		return nil, err
	}
	echarts, err := lab.ECharts(ctx, nil)
	if err != nil {
		return nil, err
	}
	if files["echarts.min.js"], err = os.ReadFile(echarts); err != nil {
		return nil, err
	}
	for _, name := range live.Names() {
		f, err := live.Figure(name)
		if err != nil {
			return nil, err
		}
		var page bytes.Buffer
		if err := f.WriteHTML(&page, "echarts.min.js"); err != nil {
			return nil, err
		}
		const head = `<link rel="icon" href="data:,"><script>window.hiddenviLive = "live.js"</script>`
		files[name+".html"] = bytes.Replace(page.Bytes(), []byte("<title>"), []byte(head+"<title>"), 1)
	}
	served := fstest.MapFS{}
	for name, content := range files {
		served[name] = &fstest.MapFile{Data: content}
	}
	return served, nil
}
