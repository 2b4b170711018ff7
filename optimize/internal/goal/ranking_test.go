package goal

import "testing"

func TestALimitThatIsMetStandsWithinItsBound(t *testing.T) {
	const draws, aimed, allowed = 2000, 0.045, 0.05
	// The first draws break the limit, and each is one less severe than the last.
	for breaking, want := range map[int]float64{0: -90.5, 89: -1.5, 90: -0.5, 91: -0.5, 100: -0.5, 101: 10.5} {
		r := make(ranking, draws)
		for i := range r {
			r[i].severity = float64(breaking-i) - 0.5
		}
		if got := r.standing(aimed, r.broken(), allowed).severity; got != want {
			t.Errorf("with %d draws that break the limit, it stands at %v, want %v", breaking, got, want)
		}
	}
}
