package lab

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/hiddenvi/hiddenvi/internal/home"
)

const loopback = "127.0.0.1"

// Serving says how to start JupyterLab.
type Serving struct {
	IP      string // the address to listen on; the default is loopback
	Port    int    // the default is the first free one from 8888
	Root    string // the directory on show; the default is the course
	Open    string // a file to show first, as a slash-separated path from Root
	Browser bool   // whether to open the user's browser
}

// A Server is a running JupyterLab.
type Server struct {
	URL   string // its base, ending in a slash
	Token string // what a request needs to get in

	stop context.CancelFunc
	done chan struct{}
	err  error
}

// Start starts JupyterLab and returns once it is listening. The end of ctx stops it.
func (l *Lab) Start(ctx context.Context, o Serving) (*Server, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	arguments := []string{
		"--ServerApp.ip=" + cmp.Or(o.IP, loopback),
		"--ServerApp.root_dir=" + cmp.Or(o.Root, l.Course),
		"--ServerApp.allow_root=True",
		"--ServerApp.open_browser=" + strconv.FormatBool(o.Browser),
		"--LabApp.open_browser=" + strconv.FormatBool(o.Browser),
		"--LabApp.default_url=/" + labPath(o.Open),
	}
	if o.Port != 0 {
		arguments = append(arguments, fmt.Sprint("--ServerApp.port=", o.Port), "--ServerApp.port_retries=0")
	}
	// The log holds the token, so only its owner may read it.
	log, err := os.OpenFile(filepath.Join(l.state, "jupyter.log"), os.O_WRONLY|os.O_CREATE|os.O_TRUNC|os.O_APPEND, 0o600)
	if err != nil {
		return nil, err
	}
	defer func() { _ = log.Close() }()

	ctx, stop := context.WithCancel(ctx)
	s := &Server{Token: rand.Text(), stop: stop, done: make(chan struct{})}
	cmd, err := l.startJob(ctx, "serve", object{"arguments": arguments}, log, log, "JUPYTER_TOKEN="+s.Token)
	if err != nil {
		stop()
		return nil, err
	}
	go func() {
		defer close(s.done)
		defer stop()
		if err := cmd.Wait(); err != nil && ctx.Err() == nil {
			text, _ := os.ReadFile(log.Name())
			s.err = fmt.Errorf("JupyterLab failed (%w); %s ends:\n%s", err, log.Name(), home.Tail(string(text)))
		}
	}()

	// Jupyter describes itself in this file once it has a port.
	description := filepath.Join(l.state, "runtime", fmt.Sprintf("jpserver-%d.json", cmd.Process.Pid))
	for {
		var info struct {
			Port  int
			Token string
		}
		if data, err := os.ReadFile(description); err == nil && json.Unmarshal(data, &info) == nil && info.Token == s.Token {
			if address := net.JoinHostPort(o.host(), strconv.Itoa(info.Port)); listening(address) {
				s.URL = "http://" + address + "/"
				return s, nil
			}
		}
		select {
		case <-s.done:
			return nil, cmp.Or(s.err, errors.New("JupyterLab stopped before it was ready"))
		case <-time.After(50 * time.Millisecond):
		}
	}
}

func listening(address string) bool {
	conn, err := net.DialTimeout("tcp", address, time.Second)
	return err == nil && conn.Close() == nil
}

// Check reports why JupyterLab could not listen as asked, if it could not.
func (o Serving) Check() error {
	ip := cmp.Or(o.IP, loopback)
	if net.ParseIP(ip) == nil {
		return fmt.Errorf("%q is not an IP address", ip)
	}
	if o.Port < 0 || o.Port > 65535 {
		return fmt.Errorf("port %d is not between 1 and 65535", o.Port)
	}
	listener, err := net.Listen("tcp", net.JoinHostPort(ip, strconv.Itoa(o.Port)))
	switch {
	case err == nil:
		return listener.Close()
	case o.Port == 0:
		return fmt.Errorf("cannot use the address %s: %w", ip, err)
	}
	return fmt.Errorf("cannot use port %d, so choose another: %w", o.Port, err)
}

// host returns the address at which this machine reaches the server.
func (o Serving) host() string {
	switch ip := net.ParseIP(o.IP); {
	case ip == nil || ip.Equal(net.IPv4zero):
		return loopback
	case ip.IsUnspecified():
		return "::1"
	}
	return o.IP
}

// Link returns the address, with the token, that opens a file in JupyterLab.
// The file is a slash-separated path from the server's root, or empty for none.
func (s *Server) Link(file string) string {
	return s.URL + labPath(file) + "?token=" + s.Token
}

func labPath(file string) string {
	if file == "" {
		return "lab"
	}
	return (&url.URL{Path: "lab/tree/" + file}).EscapedPath()
}

// Wait returns once the server and its kernels have ended. A requested stop is not an error.
func (s *Server) Wait() error {
	<-s.done
	return s.err
}

// Stop shuts the server and its kernels down and waits for them.
func (s *Server) Stop() error {
	s.stop()
	return s.Wait()
}
