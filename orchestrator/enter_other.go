//go:build !linux

package orchestrator

func enter() {}

func unshare() error { return errNotLinux() }
