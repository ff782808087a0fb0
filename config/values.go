package config

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Secret is a string that does not show itself when printed or encoded.
// Convert it to a string to use it.
type Secret string

const redacted = "[redacted]"

// Format hides the secret from every verb of package fmt.
func (Secret) Format(out fmt.State, _ rune) { _, _ = out.Write([]byte(redacted)) }

// MarshalText hides the secret from JSON and YAML.
func (Secret) MarshalText() ([]byte, error) { return []byte(redacted), nil }

// Bytes is a size, written as a number or with a unit: 512KiB, 8MiB, 1GB.
type Bytes int64

var byteUnits = []struct {
	name string
	size Bytes
}{
	{"GiB", 1 << 30}, {"MiB", 1 << 20}, {"KiB", 1 << 10},
	{"GB", 1e9}, {"MB", 1e6}, {"KB", 1e3}, {"B", 1},
}

func (b Bytes) String() string {
	for _, unit := range byteUnits {
		if b != 0 && b%unit.size == 0 {
			return strconv.FormatInt(int64(b/unit.size), 10) + unit.name
		}
	}
	return "0"
}

func parseBytes(text string) (Bytes, error) {
	number, size := strings.ToLower(text), Bytes(1)
	for _, unit := range byteUnits {
		if rest, found := strings.CutSuffix(number, strings.ToLower(unit.name)); found {
			number, size = strings.TrimSpace(rest), unit.size
			break
		}
	}
	count, err := strconv.ParseInt(number, 10, 64)
	if err != nil || count < 0 || count > math.MaxInt64/int64(size) {
		return 0, errors.New("want a size such as 512KiB or 8MiB")
	}
	return Bytes(count) * size, nil
}
