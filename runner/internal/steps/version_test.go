package steps_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/runner/internal/executing/cache"
	"github.com/cordon-sim/cordon/runner/internal/steps/fit"
	"github.com/cordon-sim/cordon/runner/internal/steps/replan"
	"github.com/cordon-sim/cordon/runner/internal/steps/solve"
	"github.com/cordon-sim/cordon/runner/internal/words"
)

var update = flag.Bool("update", false, "record the steps of testdata/probes.cue whose keys are new")

const recordPath = "testdata/results.json"

// A ledger is what each probe gave. Equal keys must give equal results, or a cache would serve a wrong one.
type ledger struct {
	Arithmetic string `json:"arithmetic"`
	// Steps are by label.
	Steps map[string]fingerprint `json:"steps"`
}

type fingerprint struct {
	Version int `json:"version"`
	// Settings hashes the key without its inputs, and so is the same on every processor, unless it holds fitted values.
	Settings string `json:"settings"`
	Key      string `json:"key"`
	Payload  string `json:"payload"`
	// Status and Numbers are compared where the arithmetic is another, and so the bits may be.
	Status  string    `json:"status"`
	Numbers []float64 `json:"numbers"`
}

func short(hash fmt.Stringer) string { return hash.String()[:16] }

//go:noinline
func multiplyAdd(a, b, c float64) float64 { return a*b + c }

// arithmetic tells apart the processors, compilers and libraries that round differently.
func arithmetic() string {
	text := fmt.Append(nil, multiplyAdd(0.1, 10, -1))
	for x := 0.001; x < 1; x += 0.001 {
		text = fmt.Append(text, math.Exp(x), math.Log(x), math.Pow(x, 0.3), math.Cos(x), math.Erfinv(x))
	}
	return runtime.GOARCH + " " + short(cache.KeyOf(text))
}

// fingerprintOf takes a solver's objective, which moves little between processors even where
// an optimum is flat, a fit's best values, and of any other result a weighted sum of each array.
func fingerprintOf(p probe) fingerprint {
	f := fingerprint{
		Version: p.Kind().Version, Settings: short(cache.KeyOf(must(p.Text()))), Key: short(p.Key), Payload: short(p.Hash),
		Status: p.Verdict.Status,
	}
	result := must(p.Kind().Decode(p.payload, true))
	if solved, ok := result.(*solve.Result); ok && solved.Solution != nil {
		f.Numbers = []float64{solved.Solution.Objective}
		return f
	}
	if fitted, ok := result.(*fit.Result); ok {
		f.Numbers = fitted.Best
		return f
	}
	for _, array := range slices.Concat(result.Arrays().Kept, result.Arrays().Bulk) {
		if array == nil || *array == nil {
			continue
		}
		sum := 0.0
		for i, x := range *array {
			if model.Finite(x) {
				sum += x * float64(i+1)
			}
		}
		f.Numbers = append(f.Numbers, sum)
	}
	return f
}

func (now fingerprint) agrees(then fingerprint, exactly, solved bool) bool {
	if exactly {
		return now.Payload == then.Payload
	}
	tolerance := 1e-9
	if solved {
		tolerance = 1e-2 // a search for a schedule may take another turn
	}
	near := func(a, b float64) bool { return math.Abs(a-b) <= tolerance*math.Abs(b) }
	return now.Status == then.Status && slices.EqualFunc(now.Numbers, then.Numbers, near)
}

func checkVersions(t *testing.T, probes []probe) {
	var recorded ledger
	if err := json.Unmarshal(must(os.ReadFile(recordPath)), &recorded); err != nil {
		t.Fatal(err)
	}
	current := ledger{Arithmetic: arithmetic(), Steps: map[string]fingerprint{}}
	exactly := current.Arithmetic == recorded.Arithmetic
	if !exactly {
		t.Log("this machine rounds otherwise than the one that made the record, so results are compared loosely")
	}
	for _, p := range probes {
		now, then := fingerprintOf(p), recorded.Steps[p.label]
		current.Steps[p.label] = now
		_, solved := p.Result.(*solve.Result)
		solved = solved || p.Kind() == fit.Kind || p.Kind() == replan.Kind || p.Kind() == replan.HindsightKind
		switch {
		case now.Key == then.Key && !now.agrees(then, exactly, solved):
			t.Errorf("%s gives %+v, and gave %+v: caches would serve the old result, so raise the kind's version", p.label, now, then)
		case *update:
		case now.Version != then.Version:
			t.Errorf("%s is new, or has a new version: record it with -update", p.label)
		case now.Settings != then.Settings && !p.settled || exactly && now.Key != then.Key:
			t.Errorf("%s has another key, so caches would miss it: if that is meant, record it with -update", p.label)
		}
	}
	if *update && !t.Failed() {
		writeLedger(t, current)
	} else if len(current.Steps) != len(recorded.Steps) {
		t.Errorf("%d steps ran, and %d are recorded", len(current.Steps), len(recorded.Steps))
	}
}

// writeLedger gives each step a line, so that a diff shows which moved.
func writeLedger(t *testing.T, l ledger) {
	var lines []string
	for _, label := range words.Sorted(l.Steps) {
		lines = append(lines, fmt.Sprintf("\t%s: %s", must(json.Marshal(label)), must(json.Marshal(l.Steps[label]))))
	}
	text := fmt.Sprintf("{\"arithmetic\": %q, \"steps\": {\n%s\n}}\n", l.Arithmetic, strings.Join(lines, ",\n"))
	if err := os.WriteFile(recordPath, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}
