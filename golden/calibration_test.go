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
	closureDay                              = 42
)

var (
	frailty  = [3]float64{0.02, 0.1, 1}
	contacts = [3][3]float64{{8, 6, 1}, {2, 6, 1}, {1, 3, 2}}
)

// TestTheCalibrationDataAreAsStated is not parallel, since with -update it writes what TestReports reads.
func TestTheCalibrationDataAreAsStated(t *testing.T) {
	const lostWeek, surveyEvery, tested = 5, 4, 400
	random := noise{rand.NewPCG(calibrationSeed, 0)}
	var cases, hospital, survey strings.Builder
	cases.WriteString("week,age,cases\n")
	hospital.WriteString("date,beds\n")
	survey.WriteString("date,tested,positive\n")

	monday := time.Date(2025, time.January, 6, 0, 0, 0, 0, time.UTC)
	w := seededTown(trueSeed)
	w.admitted = trueAdmitted
	w.frailty = frailty
	for week := 1; week <= calibrationWeeks; week++ {
		w.onsets = [3]float64{}
		for day := range 7 {
			met := contacts
			if 7*(week-1)+day >= closureDay {
				met[0][0] *= 1 - trueClosure
			}
			w = w.nextDay(trueTransmission, met)
		}
		year, number := monday.ISOWeek()
		for a, age := range ages {
			fmt.Fprintf(&cases, "%d-W%02d,%s,%v\n", year, number, age, random.negativeBinomial(trueReported*w.onsets[a], trueSize))
		}
		monday = monday.AddDate(0, 0, 7)
		date, beds := monday.Format(time.DateOnly), fmt.Sprint(random.poisson(w.beds))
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
