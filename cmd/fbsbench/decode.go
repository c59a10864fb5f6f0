package main

import (
	"bytes"
	"encoding/binary"
	"errors"
	"strings"
	"unicode/utf16"
)

// decode returns a file's text, from UTF-8, UTF-16 or UTF-32, with every line ending as \n.
// Other code pages pass as they are: they agree with UTF-8 on all that a number can hold.
func decode(data []byte) (string, error) {
	text := string(data)
	if unit, order := wideEncoding(data); unit > 1 {
		if len(data)%unit != 0 {
			return "", errors.New("the text is UTF-16 or UTF-32, and ends in the middle of a character")
		}
		text = decodeWide(data, unit, order)
	}
	if strings.ContainsRune(text, 0) {
		return "", errors.New("this is not text: save the numbers as a .txt or .csv file")
	}
	// Byte-order marks recur in files that were joined, and DOS ends a file with 0x1a.
	return strings.NewReplacer("\r\n", "\n", "\r", "\n", "\ufeff", "", "\x1a", "").Replace(text), nil
}

// wideEncoding goes by the byte-order mark. Without one, it recognizes only UTF-16, by the zero byte of its first character.
func wideEncoding(data []byte) (unit int, order binary.ByteOrder) {
	starts := func(prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }
	switch {
	case len(data) < 2:
		return 1, nil
	case starts("\xff\xfe\x00\x00"):
		return 4, binary.LittleEndian
	case starts("\x00\x00\xfe\xff"):
		return 4, binary.BigEndian
	case starts("\xff\xfe") || data[1] == 0:
		return 2, binary.LittleEndian
	case starts("\xfe\xff") || data[0] == 0:
		return 2, binary.BigEndian
	}
	return 1, nil
}

func decodeWide(data []byte, unit int, order binary.ByteOrder) string {
	var words []uint16
	for ; len(data) > 0; data = data[unit:] {
		if unit == 2 {
			words = append(words, order.Uint16(data))
		} else {
			words = utf16.AppendRune(words, rune(order.Uint32(data)))
		}
	}
	return string(utf16.Decode(words))
}
