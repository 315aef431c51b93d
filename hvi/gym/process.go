package gym

import (
	"bufio"
	"bytes"
	"context"
	_ "embed"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"time"
)

//go:embed server.py
var server string

// The operations of server.py, which describes the protocol.
const (
	opReset uint64 = iota
	opStep
	opStates
	opRestore
)

// process is a running server.py.
type process struct {
	name     string
	ctx      context.Context
	cmd      *exec.Cmd
	requests io.WriteCloser
	replies  *bufio.Reader
	stderr   tail
	cpu      time.Duration
	err      error // why it has stopped, or nil while it runs
}

func startProcess(ctx context.Context, python, name string) (*process, error) {
	// The first line keeps files in the working directory from shadowing modules.
	program := "import sys; sys.path[:] = [p for p in sys.path if p]\n" + server
	p := &process{name: name, ctx: ctx, cmd: exec.CommandContext(ctx, python, "-c", program, name)}
	p.cmd.Env = append(os.Environ(), "OPENBLAS_NUM_THREADS=1", "OMP_NUM_THREADS=1", "MUJOCO_GL=disable")
	p.cmd.Stderr = &p.stderr
	p.cmd.WaitDelay = time.Second
	requests, errIn := p.cmd.StdinPipe()
	replies, errOut := p.cmd.StdoutPipe()
	err := errors.Join(errIn, errOut)
	if err == nil {
		err = p.cmd.Start()
	}
	if err != nil {
		return nil, fmt.Errorf("gym: cannot start Python to simulate %s: %w", name, err)
	}
	p.requests, p.replies = requests, bufio.NewReader(replies)
	return p, nil
}

// call sends a request and returns the reply, which must hold want numbers.
func (p *process) call(op uint64, request []float64, want int) ([]float64, error) {
	if p.err != nil {
		return nil, p.err
	}
	message, _ := binary.Append(nil, binary.LittleEndian, []uint64{op, uint64(len(request))})
	message, _ = binary.Append(message, binary.LittleEndian, request)
	if _, err := p.requests.Write(message); err != nil {
		return nil, p.fail()
	}
	return p.receive(want, want)
}

// receive reads a reply of between least and most numbers.
func (p *process) receive(least, most int) ([]float64, error) {
	header := make([]uint64, 2)
	if binary.Read(p.replies, binary.LittleEndian, header) != nil {
		return nil, p.fail()
	}
	if header[1] < uint64(least) || header[1] > uint64(most) {
		p.stop(fmt.Errorf("gym: the %s simulator sent a malformed reply", p.name))
		return nil, p.err
	}
	reply := make([]float64, header[1])
	if binary.Read(p.replies, binary.LittleEndian, reply) != nil {
		return nil, p.fail()
	}
	p.cpu = time.Duration(header[0])
	return reply, nil
}

// fail collects a process that has stopped answering, and says why it did.
func (p *process) fail() error {
	p.stop(io.EOF)
	reason := p.cmd.ProcessState.String()
	if last := p.stderr.lastLine(); last != "" && p.cmd.ProcessState.Exited() {
		reason = last
	}
	p.err = fmt.Errorf("gym: the %s simulator stopped: %s", p.name, reason)
	if err := p.ctx.Err(); err != nil {
		p.err = fmt.Errorf("gym: the %s simulator was stopped: %w", p.name, err)
	}
	return p.err
}

// stop ends the process, by force if it does not leave when its input closes,
// and makes reason the answer to every later call.
func (p *process) stop(reason error) {
	if p.err != nil {
		return
	}
	p.err = reason
	_ = p.requests.Close()
	force := time.AfterFunc(3*time.Second, func() { _ = p.cmd.Process.Kill() })
	defer force.Stop()
	_ = p.cmd.Wait() // fail reads the exit status.
}

// tail keeps the end of what is written to it.
type tail struct{ text []byte }

func (t *tail) Write(p []byte) (int, error) {
	t.text = append(t.text, p...)
	t.text = t.text[max(0, len(t.text)-2000):]
	return len(p), nil
}

func (t *tail) lastLine() string {
	text := bytes.TrimSpace(t.text)
	return string(text[bytes.LastIndexByte(text, '\n')+1:])
}
