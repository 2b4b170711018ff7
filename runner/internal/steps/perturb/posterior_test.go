package perturb

import (
	"slices"
	"testing"
)

func TestSamplesAreSpreadOverEveryChain(t *testing.T) {
	const draws, chains, fifth = 4000, 4, 200
	drawOf := spreadOverChains(draws, chains)
	uses := make([]int, draws)
	for sample := range 2 * draws {
		uses[drawOf(sample)]++
		switch taken := sample + 1; taken {
		case 100, 256, 1000:
			for part := range slices.Chunk(uses, fifth) {
				count := 0
				for _, n := range part {
					count += n
				}
				if even := taken * fifth / draws; count < even-2 || count > even+2 {
					t.Errorf("a fifth of a chain has %d of the first %d samples, want about %d", count, taken, even)
				}
			}
		case draws, 2 * draws:
			if least, most := slices.Min(uses), slices.Max(uses); least != taken/draws || most != least {
				t.Errorf("%d samples use a draw from %d to %d times", taken, least, most)
			}
		}
	}
}
