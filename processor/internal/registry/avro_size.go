package registry

import (
	"encoding/binary"
	"errors"
)

// The decoder builds a whole value before any of it is written, and takes some hundred bytes for each
// part. A few bytes can stand for thousands of parts, so those are counted first.
const (
	// A value may have spareParts, and partsPerByte more for each of its bytes, up to one for every
	// leastPartBytes of the limit.
	spareParts, partsPerByte = 1024, 4
	leastPartBytes           = 32
	deepestAvro              = 500
)

var errCutShort = errors.New("it ends before its last field")

// avroCounter passes over a value's bytes, as far as it has parts to spare.
type avroCounter struct {
	data  []byte
	parts int
}

func checkAvroSize(root *avroType, payload []byte, limit int) error {
	c := avroCounter{data: payload, parts: spareParts + min(partsPerByte*len(payload), limit/leastPartBytes)}
	return c.skip(root, 0)
}

func (c *avroCounter) number() (int64, error) {
	value, size := binary.Varint(c.data)
	if size <= 0 {
		return 0, errCutShort
	}
	c.data = c.data[size:]
	return value, nil
}

func (c *avroCounter) skipBytes(count int64) error {
	if count < 0 || count > int64(len(c.data)) {
		return errCutShort
	}
	c.data = c.data[count:]
	return nil
}

func (c *avroCounter) skipText() error {
	length, err := c.number()
	if err != nil {
		return err
	}
	return c.skipBytes(length)
}

var avroWidths = map[string]int64{"null": 0, "boolean": 1, "float": 4, "double": 8}

func (c *avroCounter) skip(t *avroType, depth int) error {
	if c.parts--; c.parts < 0 || depth > deepestAvro {
		return ErrTooLarge
	}
	switch t.kind {
	case "int", "long", "enum":
		_, err := c.number()
		return err
	case "string", "bytes":
		return c.skipText()
	case "fixed":
		return c.skipBytes(int64(t.size))
	case "union":
		branch, err := c.number()
		if err != nil || branch < 0 || branch >= int64(len(t.parts)) {
			return errors.New("it has no branch of one of its unions")
		}
		return c.skip(t.parts[branch], depth+1)
	case "array", "map":
		return c.skipBlocks(t, depth)
	}
	for _, field := range t.parts {
		if err := c.skip(field, depth+1); err != nil {
			return err
		}
	}
	return c.skipBytes(avroWidths[t.kind])
}

// skipBlocks takes runs of items, each after its count. A count below zero is followed by the run's size.
func (c *avroCounter) skipBlocks(t *avroType, depth int) error {
	for {
		count, err := c.number()
		if err == nil && count < 0 {
			count = -count
			_, err = c.number()
		}
		if err != nil || count == 0 {
			return err
		}
		for ; count > 0 && err == nil; count-- {
			if t.kind == "map" {
				err = c.skipText()
			}
			if err == nil {
				err = c.skip(t.parts[0], depth+1)
			}
		}
		if err != nil {
			return err
		}
	}
}
