package mem

// A Pile collects items whose number is not known beforehand. Unlike a slice under append, it never moves them as it grows.
// So it makes no long copy, a pointer to an item stays valid, and it allocates little more than its items take.
// The zero Pile is empty.
type Pile[E Item] struct {
	full [][]E
	open []E // the last chunk, whose spare capacity takes the next items
	len  int
}

// Len returns the number of items.
func (p *Pile[E]) Len() int { return p.len }

// Extend adds n zero items, and returns them.
func (p *Pile[E]) Extend(n int) []E {
	if n > cap(p.open)-len(p.open) {
		p.grow(n)
	}
	from := len(p.open)
	p.open, p.len = p.open[:from+n], p.len+n
	return p.open[from:]
}

// Add adds one item.
func (p *Pile[E]) Add(x E) { p.Extend(1)[0] = x }

// grow opens a chunk with room for at least n items.
func (p *Pile[E]) grow(n int) {
	const (
		leastBytes = 512 // Smaller chunks would cost more in allocations than they save in bytes.
		growth     = 8   // A chunk adds one part in this many, which bounds the unused room, and leaves the chunks few.
	)
	if len(p.open) > 0 {
		p.full = append(p.full, p.open)
	}
	p.open = make([]E, 0, max(n, p.len/growth, leastBytes/int(SizeOf[E]())))
}

// All yields the items in order, and also those that are added meanwhile. So a Pile can serve as a queue.
func (p *Pile[E]) All(yield func(E) bool) {
	for c := 0; c <= len(p.full); c++ {
		for i := 0; i < len(p.chunk(c)); i++ {
			if !yield(p.chunk(c)[i]) {
				return
			}
		}
	}
}

func (p *Pile[E]) chunk(c int) []E {
	if c < len(p.full) {
		return p.full[c]
	}
	return p.open
}

// Join copies the items to a dst that has their length, and returns it.
func (p *Pile[E]) Join(dst []E) []E {
	rest := dst
	for c := range len(p.full) + 1 {
		Copy(rest, p.chunk(c))
		rest = rest[len(p.chunk(c)):]
	}
	return dst
}

// Table returns the items as one table.
func (p *Pile[E]) Table() []E { return p.Join(Exact[E](p.len)) }
