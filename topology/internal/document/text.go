package document

import (
	"bytes"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Text returns a file as UTF-8 with LF line ends and no byte-order mark. It
// takes UTF-8, UTF-16 and UTF-32, and reads anything else as Windows-1252.
// No-break spaces, which come with text copied from web pages, become spaces.
func Text(data []byte) []byte {
	if e := encodingOf(data); e != nil {
		data, _ = e.NewDecoder().Bytes(data) // these decoders replace what they cannot read
	}
	for _, r := range [][2]string{{"\ufeff", ""}, {"\r\r\n", "\n"}, {"\r\n", "\n"}, {"\r", "\n"}, {"\u00a0", " "}, {"\u202f", " "}} {
		if bytes.Contains(data, []byte(r[0])) {
			data = bytes.ReplaceAll(data, []byte(r[0]), []byte(r[1]))
		}
	}
	return bytes.TrimRight(data, "\x1a") // the end-of-file mark of DOS
}

func encodingOf(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe"), len(data) > 1 && data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff"), len(data) > 1 && data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case !utf8.Valid(data) && !starts("\ufeff"):
		return charmap.Windows1252
	case !utf8.Valid(data):
		return unicode.UTF8
	}
	return nil
}
