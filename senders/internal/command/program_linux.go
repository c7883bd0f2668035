package command

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"syscall"

	"example.org/flowbed/nodes"
	"example.org/flowbed/senders/internal/flow"
)

// program is a flow's command or its server. A nil one stands for none.
type program struct {
	name           string // for messages
	process        *nodes.Process
	stdout, stderr output
	ended          chan struct{} // nil until it is started
	status         int
	err            error
}

func ready(env flow.Env, node int, role string, template []string) (*program, error) {
	f := env.Flow
	places := strings.NewReplacer(
		"{to}", env.Plan.Nodes[f.To].Addr.String(), "{from}", env.Plan.Nodes[f.From].Addr.String(),
		portPlace, strconv.Itoa(int(f.Port)))
	args := make([]string, len(template))
	for i, arg := range template {
		args[i] = places.Replace(arg)
	}
	p := &program{name: fmt.Sprintf("the %s %s", role, args[0])}
	var err error
	p.process, err = env.Network.Exec(node, nodes.Command{
		Args: args, Dir: f.Sender.Dir, Stdout: &p.stdout, Stderr: &p.stderr, Root: f.Sender.Root,
	})
	if err != nil {
		return nil, fmt.Errorf("%s cannot run: %w", p.name, err)
	}
	return p, nil
}

func (p *program) start() error {
	if err := p.process.Start(); err != nil {
		return err
	}
	p.ended = make(chan struct{})
	go func() {
		defer close(p.ended)
		p.status, p.err = p.process.Wait()
	}()
	return nil
}

func (p *program) hasEnded() bool {
	if p == nil || p.ended == nil {
		return false
	}
	select {
	case <-p.ended:
		return true
	default:
		return false
	}
}

func (p *program) running() bool { return p != nil && p.ended != nil && !p.hasEnded() }

// failure says why a program has failed, and is nil if it has not.
func (p *program) failure() error {
	if !p.hasEnded() || p.status == 0 && p.err == nil {
		return nil
	}
	if err := cmp.Or(p.err, p.close()); err != nil {
		return err
	}
	return fmt.Errorf("%s ended with status %d: %s", p.name, p.status,
		cmp.Or(p.stderr.gist(), p.stdout.gist(), "it printed nothing"))
}

func (p *program) askToEnd() {
	if p.running() {
		_ = p.process.Signal(syscall.SIGTERM) // it may just have ended
	}
}

func (p *program) close() error {
	if p == nil {
		return nil
	}
	return p.process.Close()
}

// keep adds what a closed program wrote to a flow's files.
func (p *program) keep(files map[string][]byte, prefix string) {
	if p == nil {
		return
	}
	for name, o := range map[string]*output{"stdout.txt": &p.stdout, "stderr.txt": &p.stderr} {
		if o.total > 0 {
			files[prefix+name] = o.bytes()
		}
	}
}
