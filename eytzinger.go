package fbs

// descend counts the keys <= z in an Eytzinger tree.
func descend[T Float](tree []T, depth int, p probe[T]) int {
	node := uint64(1)
	for range depth {
		node = plus(node, node, p.passes(&tree[node]))
	}
	return int(node) - 1<<(depth&63)
}

// descendBatch is descend for a block of queries, a level at a time. Inlined, its loop would spill.
//
//go:noinline
func descendBatch[T Float](tree []T, depth int, counts []int32, zs []T) {
	clear(counts)
	for level := range depth {
		keys := tree[1<<level:]
		for k, z := range zs[:len(counts)] {
			child := 2 * counts[k]
			if keys[counts[k]] <= z {
				child++
			}
			counts[k] = child
		}
	}
}

func planEytzinger[T Float](r *request[T]) (design[T], error) {
	p := r.whole
	l := newEytzingerLayout(p.Count, 1)
	d := treeDesign(p, l.alone())
	for level := range l.depth {
		d.cost += r.machine.ops(8) + r.machine.load(tableBytes[T](2<<level))
	}
	return d, nil
}
