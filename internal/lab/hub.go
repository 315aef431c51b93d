package lab

import (
	"context"
	_ "embed"
	"fmt"
	"io"
)

// HubPackages is the entry of [Options.Packages] that [Lab.ServeHub] needs.
//
//go:embed hub.txt
var HubPackages string

// HubVariable names an environment variable that JupyterHub sets for each server that it starts.
const HubVariable = "JUPYTERHUB_SERVICE_URL"

// ServeHub runs JupyterLab for one user of the JupyterHub that started this
// process, until ctx ends. The hub chooses the address and who may come in.
// The user first sees the file open, a slash-separated path from the course.
func (l *Lab) ServeHub(ctx context.Context, open string, log io.Writer) error {
	arguments := []string{
		"--ServerApp.root_dir=" + l.Course,
		"--ServerApp.allow_root=True",
		"--ServerApp.default_url=/" + labPath(open),
		// A kernel outlives its tab, and its gopls holds hundreds of megabytes.
		// It stores only declarations, so little is lost when it stops.
		"--MappingKernelManager.cull_idle_timeout=600",
	}
	cmd, err := l.startJob(ctx, "serve_hub", object{"arguments": arguments}, log, log)
	if err != nil {
		return err
	}
	if err := cmd.Wait(); err != nil && ctx.Err() == nil {
		return fmt.Errorf("JupyterLab failed: %w", err)
	}
	return nil
}
