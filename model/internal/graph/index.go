package graph

// An index finds a node's ID by its content. It is a hash table with linear probing that holds IDs alone,
// so that for millions of nodes it takes a tenth of a map's memory, and seldom misses the processor's cache twice.
type index []ID

// slot returns where a node is, or else the empty slot in which it belongs.
func (x index) slot(nodes []Node, n Node) *ID {
	mask := uint64(len(x) - 1)
	for at := n.hash(); ; at++ {
		if slot := &x[at&mask]; *slot == None || nodes[*slot] == n {
			return slot
		}
	}
}

// indexOf is at most a quarter full. Its length is a power of 2.
func indexOf(nodes []Node) index {
	size := 64
	for size < 4*len(nodes) {
		size *= 2
	}
	x := make(index, size)
	for id := 1; id < len(nodes); id++ {
		*x.slot(nodes, nodes[id]) = ID(id)
	}
	return x
}

func (n Node) hash() uint64 {
	// Multiplying by 2⁶⁴ over the golden ratio, and folding, spreads each bit over the whole word.
	mix := func(x uint64) uint64 {
		x *= 0x9e3779b97f4a7c15
		return x ^ x>>32
	}
	first := uint64(n.Args[0])<<32 | uint64(n.Args[1])
	second := uint64(n.Args[2])<<32 | uint64(n.Op)
	return mix(mix(mix(n.payload)^first) ^ second)
}
