package golden

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/sebdah/goldie/v2"
	"gonum.org/v1/gonum/stat/distuv"
)

// The outbreak behind experiments/examples/calibration, written without Cordon so that the fit has an independent truth.
const (
	calibrationSeed  = 1
	calibrationWeeks = 16

	trueTransmission, trueSeed, trueClosure = 0.06, 50.0, 0.6
	trueReported, trueAdmitted, trueSize    = 0.2, 0.06, 30.0
	latentDays, infectiousDays, stayDays    = 2.0, 3.0, 7.0
	closureDay                              = 42
)

var (
	ages     = [3]string{"0-19", "20-64", "65+"}
	people   = [3]float64{100e3, 300e3, 100e3}
	frailty  = [3]float64{0.02, 0.1, 1}
	contacts = [3][3]float64{{8, 6, 1}, {2, 6, 1}, {1, 3, 2}}
)

// A town has each compartment by age.
type town struct {
	susceptible, exposed, infectious, onsets [3]float64
	beds                                     float64
}

// after takes Euler steps so short that their error is far below the noise.
func (w town) after(day int) town {
	const steps, dt = 2000, 1.0 / 2000
	met := contacts
	if day >= closureDay {
		met[0][0] *= 1 - trueClosure
	}
	for range steps {
		next := w
		next.beds -= dt * w.beds / stayDays
		for a := range ages {
			force := 0.0
			for b := range ages {
				force += trueTransmission * met[a][b] * w.infectious[b] / people[b]
			}
			infected, ill := dt*force*w.susceptible[a], dt*w.exposed[a]/latentDays
			next.susceptible[a] -= infected
			next.exposed[a] += infected - ill
			next.infectious[a] += ill - dt*w.infectious[a]/infectiousDays
			next.onsets[a] += ill
			next.beds += trueAdmitted * frailty[a] * ill
		}
		w = next
	}
	return w
}

// TestTheCalibrationDataAreAsStated is not parallel, since with -update it writes what TestReports reads.
func TestTheCalibrationDataAreAsStated(t *testing.T) {
	const lostWeek, surveyEvery, tested = 5, 4, 400
	random := rand.NewPCG(calibrationSeed, 0)
	poisson := func(mean float64) float64 { return distuv.Poisson{Lambda: mean, Src: random}.Rand() }
	scatter := distuv.Gamma{Alpha: trueSize, Beta: trueSize, Src: random}
	var cases, hospital, survey strings.Builder
	cases.WriteString("week,age,cases\n")
	hospital.WriteString("date,beds\n")
	survey.WriteString("date,tested,positive\n")

	monday := time.Date(2025, time.January, 6, 0, 0, 0, 0, time.UTC)
	w := town{susceptible: people}
	w.susceptible[1] -= trueSeed
	w.infectious[1] = trueSeed
	for week := 1; week <= calibrationWeeks; week++ {
		w.onsets = [3]float64{}
		for day := range 7 {
			w = w.after(7*(week-1) + day)
		}
		year, number := monday.ISOWeek()
		for a, age := range ages {
			fmt.Fprintf(&cases, "%d-W%02d,%s,%v\n", year, number, age, poisson(trueReported*w.onsets[a]*scatter.Rand()))
		}
		monday = monday.AddDate(0, 0, 7)
		date, beds := monday.Format(time.DateOnly), fmt.Sprint(poisson(w.beds))
		if week == lostWeek {
			beds = "NA"
		}
		fmt.Fprintf(&hospital, "%s,%s\n", date, beds)
		if week%surveyEvery == 0 {
			positive := distuv.Binomial{N: tested, P: 1 - w.susceptible[1]/people[1], Src: random}.Rand()
			fmt.Fprintf(&survey, "%s,%d,%v\n", date, tested, positive)
		}
	}

	folder := filepath.Join(root, "experiments", "examples", "calibration")
	files := goldie.New(t, goldie.WithFixtureDir(folder), goldie.WithNameSuffix(".csv"))
	files.Assert(t, "cases", []byte(cases.String()))
	files.Assert(t, "hospital", []byte(hospital.String()))
	files.Assert(t, "survey", []byte(survey.String()))
}
