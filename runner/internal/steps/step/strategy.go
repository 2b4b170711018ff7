package step

import (
	"encoding/binary"

	"github.com/cordon-sim/cordon/model"
)

// StrategyInput names the input that holds the strategy which a step starts from.
// Released keys spell it so.
const StrategyInput = "input"

// StrategyValue encodes a strategy, and after it any others that are tried for comparison.
func StrategyValue(strategies ...model.Strategy) Value {
	var data []byte
	for _, strategy := range strategies {
		data = binary.LittleEndian.AppendUint64(data, uint64(strategy.Substeps))
		data = appendArray(data, strategy.Levels)
		data = appendArray(data, StoreParts(strategy.Parts))
	}
	return NewValue(data)
}

// Strategies decodes the StrategyInput.
func (inputs Inputs) Strategies() []model.Strategy {
	return decodeStrategies(inputs.Bytes(StrategyInput))
}

// StrategiesNamed decodes all the inputs that share a name, of which there may be none.
func (inputs Inputs) StrategiesNamed(name string) (strategies []model.Strategy) {
	for _, input := range inputs {
		if input.Name == name {
			strategies = append(strategies, decodeStrategies(input.Value.data)...)
		}
	}
	return strategies
}

func decodeStrategies(data []byte) (strategies []model.Strategy) {
	const substepsBytes = 8
	for len(data) > 0 {
		substeps := binary.LittleEndian.Uint64(data)
		levels, rest, _ := cutArray(data[substepsBytes:])
		parts, rest, ok := cutArray(rest)
		if !ok {
			panic("the step's input is no strategy")
		}
		strategies = append(strategies, model.Strategy{
			Levels: levels, Substeps: int(substeps), Parts: LoadParts(parts),
		})
		data = rest
	}
	return strategies
}

func convert[To, From int | float64](values []From) (converted []To) {
	for _, value := range values {
		converted = append(converted, To(value))
	}
	return converted
}

// StoreParts makes a strategy's subdivision of each step one of a result's arrays.
func StoreParts(parts []int) []float64 { return convert[float64](parts) }

// LoadParts undoes StoreParts.
func LoadParts(parts []float64) []int { return convert[int](parts) }
