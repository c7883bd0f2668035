package kernel

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"io"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// decompress undoes xz, zstd or gzip, and passes anything else through.
func decompress(r io.Reader) (io.ReadCloser, error) {
	in := bufio.NewReaderSize(r, 1<<16)
	magic, _ := in.Peek(4) // a shorter stream is not compressed
	switch {
	case bytes.HasPrefix(magic, []byte("\xfd7zX")):
		out, err := xz.NewReader(in)
		return io.NopCloser(out), err
	case bytes.HasPrefix(magic, []byte("\x28\xb5\x2f\xfd")):
		out, err := zstd.NewReader(in)
		if err != nil {
			return nil, err
		}
		return out.IOReadCloser(), nil
	case bytes.HasPrefix(magic, []byte("\x1f\x8b")):
		return gzip.NewReader(in)
	}
	return io.NopCloser(in), nil
}
