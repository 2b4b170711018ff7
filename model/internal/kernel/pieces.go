package kernel

import (
	"slices"

	"github.com/cordon-sim/cordon/model/internal/graph"
)

// emitPieces emits a block of a large loop as calls to short functions.
func (f *function) emitPieces(loop *Loop, block *Block) {
	for reads := range slices.Chunk(block.Reads, pieceSize) {
		piece := f.callPiece()
		for _, read := range slices.Backward(reads) {
			piece.storeCell(read.Cell, func() { piece.read(loop, read) })
		}
	}
	isStored := func(id graph.ID) bool { return stored(f.g.Node(id)) }
	nodes := slices.DeleteFunc(f.g.Needed(block.Values(), stored), isStored)
	shared := f.sharedValues(nodes, block)
	for ids := range slices.Chunk(nodes, pieceSize) {
		piece := f.callPiece()
		for _, id := range ids {
			piece.compute(id)
			if shared[id] {
				piece.storeCell(f.cellOf(id), func() { piece.push(id) })
			}
		}
	}
	for writes := range slices.Chunk(block.Writes, pieceSize) {
		piece := f.callPiece()
		for _, write := range slices.Backward(writes) {
			piece.write(loop, write)
		}
	}
	f.emitSets(block.Sets)
}

// sharedValues marks the nodes that are needed outside their own piece.
func (f *function) sharedValues(nodes []graph.ID, block *Block) []bool {
	pieceOf := make([]int32, f.g.Len())
	shared := make([]bool, f.g.Len())
	for i, id := range nodes {
		pieceOf[id] = int32(i / pieceSize)
		for _, arg := range f.g.Node(id).Args {
			shared[arg] = shared[arg] || pieceOf[arg] != pieceOf[id]
		}
	}
	for _, id := range block.Values() {
		shared[id] = true
	}
	return shared
}

// emitSets first puts aside any value that is itself a cell, since another Set may change it.
func (f *function) emitSets(sets []Set) {
	type move struct{ from, to int }
	var aside, moves []move
	for _, set := range sets {
		from := f.cellOf(set.Value)
		if f.g.Node(set.Value).Op == graph.Cell {
			temporary := f.newCell()
			aside = append(aside, move{from: from, to: temporary})
			from = temporary
		}
		moves = append(moves, move{from: from, to: set.Cell})
	}
	for chunk := range slices.Chunk(append(aside, moves...), pieceSize) {
		piece := f.callPiece()
		for _, m := range chunk {
			piece.storeCell(m.to, func() { piece.loadCell(m.from) })
		}
	}
}

// callPiece starts a function that f calls with its own arguments.
func (f *function) callPiece() *function {
	for local := range argumentCount {
		f.op(opGet, local)
	}
	f.op(opCall, len(f.functions))
	piece := f.newFunction()
	// Pieces are written one after another, so one table serves them all.
	clear(f.values)
	piece.values = f.values
	piece.checkBounds()
	return piece
}

// checkBounds reads past all the cells that a function can add, which spares later reads their checks.
func (f *function) checkBounds() {
	f.loadCell(f.cells + spareCells - 1)
	f.op(opDrop)
}

// spareCells is the most that one piece adds: three operands and a result for each node.
const spareCells = 4 * pieceSize
