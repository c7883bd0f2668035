package disk

import (
	"os"
)

// Log is a file of lines that only grows, by whole lines.
type Log struct {
	name string
	file *os.File
	size int64
}

// OpenLog opens or makes a log and cuts it to its first size bytes, which
// must be whole lines; the last may lack its line end.
func (d *Dir) OpenLog(name string, size int64) (*Log, error) {
	file, err := d.root.OpenFile(name, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, writeError(name, err)
	}
	d.give(name)
	d.syncEntries(".")
	log := &Log{name: name, file: file, size: size}
	if err := log.mend(); err != nil {
		_ = file.Close() // the first error is the one to tell
		return nil, err
	}
	return log, nil
}

func (l *Log) mend() error {
	if err := l.file.Truncate(l.size); err != nil || l.size == 0 {
		return err
	}
	var last [1]byte
	if _, err := l.file.ReadAt(last[:], l.size-1); err != nil || last[0] == '\n' {
		return err
	}
	return l.Append(nil)
}

// Append adds a line and puts it on the disk. If it cannot, the log is left as
// it was.
func (l *Log) Append(line []byte) error {
	n, err := l.file.WriteAt(append(line, '\n'), l.size)
	if err == nil {
		err = l.file.Sync()
	}
	if err != nil {
		_ = l.file.Truncate(l.size) // failing that, readers skip the torn line
		return writeError(l.name, err)
	}
	l.size += int64(n)
	return nil
}

// Close closes the log.
func (l *Log) Close() error { return l.file.Close() }
