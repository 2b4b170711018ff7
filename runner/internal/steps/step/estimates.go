package step

import "encoding/binary"

// EstimatesInput names the input that holds what a fit found.
const EstimatesInput = "estimates"

// Estimates are the values of a fit's unknowns.
type Estimates struct {
	Best []float64
	// Draws has a row like Best for each, chain after chain. It is empty without a posterior.
	Draws  []float64
	Chains int
}

// Value encodes the estimates.
func (e Estimates) Value() Value {
	data := binary.LittleEndian.AppendUint32(nil, uint32(e.Chains))
	data = appendArray(data, e.Best)
	return NewValue(appendArray(data, e.Draws))
}

// Estimates decodes the EstimatesInput.
func (inputs Inputs) Estimates() Estimates {
	data := inputs.Bytes(EstimatesInput)
	best, rest, _ := cutArray(data[countBytes:])
	draws, _, ok := cutArray(rest)
	if !ok {
		panic("the step's input holds no estimates")
	}
	return Estimates{Best: best, Draws: draws, Chains: int(binary.LittleEndian.Uint32(data))}
}
