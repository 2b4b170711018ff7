package analysis_test

import "testing"

func TestVetPointsInsideAFormula(t *testing.T) {
	for _, fields := range []string{
		`expect: c: {value: "2 * sise", max: 1}`,
		`figures: f: {x: "k", y: "2 * sise"}`,
		`figures: f: {x: "k", y: value: "2 * sise"}`,
		`figures: f: panels: [{x: "k", y: "2 * sise"}]`,
		`figures: f: panels: [{x: "k", y: "size"}, {x: "k", y: "2 * sise"}]`,
	} {
		problems := vet(load(t, fields))
		if len(problems) != 1 {
			t.Fatalf("%s: got %v", fields, problems)
		}
		if e := problems[0].Excerpt; e.Text[e.Offset:][:e.Length] != "sise" {
			t.Errorf("%s: got %v", fields, problems)
		}
		contains(t, problems[0].Hint, `"size"`)
	}
}

func TestVetClaims(t *testing.T) {
	for fields, want := range map[string]string{
		`value: "x"`:                                      "x changes over time",
		`value: "push"`:                                   "a term is no column",
		`value: "strategy"`:                               "strategy is text",
		`value: "cordon_policies"`:                        "cordon_policies",
		`value: "size", where: case: "hihg"`:              `did you mean the case "high"?`,
		`value: "size", where: strategy: ["few", "pain"]`: `did you mean the strategy "plain"?`,
		`value: "size", where: study: "wid"`:              `did you mean the study "wide"?`,
		`value: "size", where: scael: 1`:                  `did you mean the column "scale"?`,
		`value: "size", where: k: "1"`:                    "without quotes",
		`value: "size", where: size: 1`:                   "which is a result",
		`value: "size", where: experiment: "other"`:       "its own experiment",
		`value: "size", relative_to: experiment: "othr"`:  `did you mean the experiment "other"?`,
		`value: "size", relative_to: study: "wide"`:       "picks one run",
	} {
		contains(t, vet(load(t, "expect: c: {max: 1, "+fields+"}")).Error(), want)
	}
}

func TestVetFigures(t *testing.T) {
	const fan = `draw: "band", where: study: "wide", `
	for fields, want := range map[string]string{
		`x: "k"`:                                               `draw: "lines" needs y`,
		`x: "k", y: "size", z: "size"`:                         `draw: "lines" takes no z`,
		`draw: "flows", color: "case"`:                         `draw: "flows" takes no color`,
		`x: "k", y: "size", color: "stratgy"`:                  `did you mean the column "strategy"?`,
		`x: "k", y: "size", rows: "x"`:                         "which is a result",
		`x: {value: "k", log: true, min: 0}, y: "x"`:           "above 0 on a log axis",
		`x: "k", y: "size", labels: case: lwo: "L"`:            `did you mean the case "low"?`,
		`x: "k", y: "size", labels: k: one: "1"`:               "k holds numbers",
		`x: "t", y: "x", where: study: "wide"`:                 "drawn as a band",
		`draw: "band", x: "t", y: "x", line: kk: 1`:            `unknown column "kk"`,
		fan + `x: "u", y: "x"`:                                 "needs time on x",
		fan + `x: "t", y: "x + u"`:                             "exactly one state, control or output",
		fan + `x: "t", y: "x", color: "scale"`:                 `cannot be split by "scale"`,
		fan + `x: "t", y: "x * scale"`:                         `cannot read "scale"`,
		`panels: [{x: "k", y: "x"}, {draw: "flows"}] `:         "cannot share a figure",
		`x: "k", y: "size", where: experiment: ["e", "other"]`: "one experiment only",
	} {
		contains(t, vet(load(t, "figures: f: {"+fields+"}")).Error(), want)
	}
}
