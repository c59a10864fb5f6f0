package mem

// A Pile collects items whose number is not known beforehand. Unlike a slice under append, it never moves them as it grows.
// So it makes no long copy, a pointer to an item stays valid, and it allocates little more than its items take.
// The zero Pile is empty.
type Pile[E Item] struct {
	chunks [][]E // The spare capacity of the last takes the next items.
	len    int
}

// Len returns the number of items.
func (p *Pile[E]) Len() int { return p.len }

// Extend adds n zero items, and returns them.
func (p *Pile[E]) Extend(n int) []E {
	const (
		leastBytes = 512 // Smaller chunks would cost more in allocations than they save in bytes.
		growth     = 8   // A chunk adds one part in this many, which bounds the unused room, and leaves the chunks few.
	)
	if last := len(p.chunks) - 1; last < 0 || n > cap(p.chunks[last])-len(p.chunks[last]) {
		p.chunks = append(p.chunks, make([]E, 0, max(n, p.len/growth, leastBytes/int(SizeOf[E]()))))
	}
	open := &p.chunks[len(p.chunks)-1]
	*open, p.len = (*open)[:len(*open)+n], p.len+n
	return (*open)[len(*open)-n:]
}

// Add adds one item.
func (p *Pile[E]) Add(x E) { p.Extend(1)[0] = x }

// All yields the items in order, and also those that are added meanwhile. So a Pile can serve as a queue.
func (p *Pile[E]) All(yield func(E) bool) {
	for c := 0; c < len(p.chunks); c++ {
		for i := 0; i < len(p.chunks[c]); i++ {
			if !yield(p.chunks[c][i]) {
				return
			}
		}
	}
}

// Join copies the items to a dst that has their length, and returns it.
func (p *Pile[E]) Join(dst []E) []E {
	rest := dst
	for _, chunk := range p.chunks {
		Copy(rest, chunk)
		rest = rest[len(chunk):]
	}
	return dst
}

// Table returns the items as one table.
func (p *Pile[E]) Table() []E { return p.Join(Exact[E](p.len)) }
