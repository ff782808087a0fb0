package decoders

// memo is a hash table from keys to values other than 0, by open addressing.
type memo struct {
	entries, spare []memoEntry
	shift, count   int
}

type memoEntry struct {
	key   uint64
	value int32
}

func (m *memo) reset(arcs int) {
	size := 6
	for 1<<size < 10*arcs && size < 20 {
		size++
	}
	m.entries, m.shift, m.count = zeroed(m.entries, 1<<size), 64-size, 0
}

func (m *memo) find(key uint64) *memoEntry {
	for i := int(key * 0x9E3779B97F4A7C15 >> (m.shift & 63)); ; i++ {
		if e := &m.entries[i&(len(m.entries)-1)]; e.value == 0 || e.key == key {
			return e
		}
	}
}

func (m *memo) put(key uint64, value int32) {
	*m.find(key) = memoEntry{key, value}
	m.count++
	if 2*m.count > len(m.entries) {
		m.grow()
	}
}

func (m *memo) grow() {
	old := m.entries
	m.entries, m.spare, m.shift = zeroed(m.spare, 4*len(old)), old, m.shift-2
	for _, e := range old {
		if e.value != 0 {
			*m.find(e.key) = e
		}
	}
}
