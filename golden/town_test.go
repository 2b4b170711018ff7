package golden

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"
)

const latentDays, infectiousDays, stayDays = 2.0, 3.0, 7.0

var (
	ages   = [3]string{"0-19", "20-64", "65+"}
	people = [3]float64{100e3, 300e3, 100e3}
)

// A town is an SEIR epidemic by age, written without Cordon so that fits to its data have an independent truth.
type town struct {
	// Of those who fall ill, the share admitted * frailty needs a bed.
	admitted float64
	frailty  [3]float64

	susceptible, exposed, infectious, onsets [3]float64
	beds                                     float64
}

func seededTown(infectiousAdults float64) town {
	w := town{susceptible: people}
	w.susceptible[1] -= infectiousAdults
	w.infectious[1] = infectiousAdults
	return w
}

// nextDay takes Euler steps so short that their error is far below the noise.
func (w town) nextDay(transmission float64, met [3][3]float64) town {
	const steps, dt = 2000, 1.0 / 2000
	for range steps {
		next := w
		next.beds -= dt * w.beds / stayDays
		for a := range ages {
			force := 0.0
			for b := range ages {
				force += transmission * met[a][b] * w.infectious[b] / people[b]
			}
			infected, ill := dt*force*w.susceptible[a], dt*w.exposed[a]/latentDays
			next.susceptible[a] -= infected
			next.exposed[a] += infected - ill
			next.infectious[a] += ill - dt*w.infectious[a]/infectiousDays
			next.onsets[a] += ill
			next.beds += w.admitted * w.frailty[a] * ill
		}
		w = next
	}
	return w
}

// noise draws the counts that are reported.
type noise struct{ rand.Source }

func (n noise) poisson(mean float64) float64 { return distuv.Poisson{Lambda: mean, Src: n}.Rand() }

func (n noise) negativeBinomial(mean, size float64) float64 {
	return n.poisson(mean * distuv.Gamma{Alpha: size, Beta: size, Src: n}.Rand())
}
