package notation

import (
	"strconv"
	"strings"
)

// ParseNumber accepts only digits, and few enough of them not to overflow.
func ParseNumber(text string) (int, bool) {
	if text == "" || len(text) > 9 {
		return 0, false
	}
	n := 0
	for i := range len(text) {
		digit := text[i] - '0'
		if digit > 9 {
			return 0, false
		}
		n = n*10 + int(digit)
	}
	return n, true
}

// LeadingNumber returns the number that text starts with, or 0.
func LeadingNumber(text string) int {
	n, _ := ParseNumber(text[:len(text)-len(strings.TrimLeft(text, "0123456789"))])
	return n
}

// IsNumberPair recognises two numbers around a separator, such as 2-3.
func IsNumberPair(text, separator string) bool {
	left, right, _ := strings.Cut(text, separator)
	_, leftOK := ParseNumber(left)
	_, rightOK := ParseNumber(right)
	return leftOK && rightOK
}

// IsID recognises a word's number, a range such as 2-3 and an empty node such as 2.1.
func IsID(field string) bool {
	field = TrimBlanks(field)
	_, isNumber := ParseNumber(field)
	return isNumber || IsNumberPair(field, "-") || IsNumberPair(field, ".")
}

// AppendNumber is strconv.AppendInt, but faster for a word's ID or an offset.
func AppendNumber(dst []byte, n int) []byte {
	switch {
	case uint(n) < 10:
		return append(dst, byte('0'+n))
	case uint(n) < 100:
		return append(dst, byte('0'+n/10), byte('0'+n%10))
	case uint(n) < 1000:
		return append(dst, byte('0'+n/100), byte('0'+n/10%10), byte('0'+n%10))
	case uint(n) < 10_000:
		return append(dst, byte('0'+n/1000), byte('0'+n/100%10), byte('0'+n/10%10), byte('0'+n%10))
	}
	return strconv.AppendInt(dst, int64(n), 10)
}

// AppendConfidence writes a probability with two decimals.
func AppendConfidence(dst []byte, p float32) []byte {
	hundredths := int(float64(p)*100 + 0.5)
	return append(dst, byte('0'+hundredths/100), '.', byte('0'+hundredths/10%10), byte('0'+hundredths%10))
}

// AppendScore writes a tree's score with four decimals.
func AppendScore(dst []byte, score float64) []byte {
	return strconv.AppendFloat(dst, score, 'f', 4, 64)
}
