package automatic

import (
	"slices"
	"testing"

	"github.com/cordon-sim/cordon/reports"
)

func TestRangesComeBeforeThePosterior(t *testing.T) {
	r0, k := reports.Range{Parameter: "R0", Joint: true}, reports.Range{Parameter: "k", Joint: true}
	rebound, stay := reports.Range{Parameter: "rebound"}, reports.Range{Parameter: "stay"}
	got, want := statedFirst([]reports.Range{r0, k, rebound, stay}), []reports.Range{rebound, stay, r0, k}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
