package bytescan

import "testing"

func TestCountBlanksEqualsAPlainLoop(t *testing.T) {
	for length := 1; length <= 17; length++ {
		for at := range length {
			for value := range 256 {
				text := []byte("\x21\x7e\x21\x7e\x21\x7e\x21\x7e\x21\x7e\x21\x7e\x21\x7e\x21\x7e\x21")[:length]
				text[at] = byte(value)
				if blanks, ascii := CountBlanks(text); (blanks == 1) != (value <= ' ') || blanks > 1 || ascii != (value < 0x80) {
					t.Fatalf("%q: got %d, %v", text, blanks, ascii)
				}
			}
		}
	}
}
