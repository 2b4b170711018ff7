package reading

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/reports"
)

type fit = reports.Fit

func (r *results) fitLeads() bool { return r.Fitting != nil && r.Goal == nil }

func (r *results) fits(keep func(*fit) bool) (kept []*fit) {
	for i := range r.Fitting.Fits {
		if f := &r.Fitting.Fits[i]; keep(f) {
			kept = append(kept, f)
		}
	}
	return kept
}

func isOriginal(f *fit) bool { return f.Original == f.Number }

func isAnswer(f *fit) bool { return isOriginal(f) && f.Status == statusOK }

func predictsAnew(f *fit) bool { return f.Twin == f.Number && len(f.Series) > 0 }

// fitName is empty unless a fit after the first is of the kind.
func (r *results) fitName(f *fit, kind func(*fit) bool) string {
	if !slices.ContainsFunc(r.Fitting.Fits, func(other fit) bool { return other.Number > 0 && kind(&other) }) {
		return ""
	}
	return r.setting(r.byNumber[f.Run])
}

func (r *results) estimated(name string) reports.Variable {
	i := slices.IndexFunc(r.Fitting.Estimated, func(p reports.Estimated) bool { return p.Name == name })
	return r.Fitting.Estimated[i].Variable
}

// unknowns names the parameters that some fit does not hold.
func (r *results) unknowns() (names []string) {
	if r.Fitting == nil {
		return nil
	}
	for _, p := range r.Fitting.Estimated {
		if len(r.fits(func(f *fit) bool { return !slices.Contains(f.Held, p.Name) })) > 0 {
			names = append(names, p.Name)
		}
	}
	return names
}

// nearer is the lesser of two distances that are positive, and NaN or less where neither is.
func nearer(a, b float64) float64 { return choose(!(a > 0) || b > 0 && b < a, b, a) }

func marginOf(e reports.Estimate) float64 { return nearer(e.Value-e.Low, e.High-e.Value) }

// value is an estimate or an end of its interval. An end is found to a share of its distance.
func (r *results) value(e reports.Estimate, x float64) facts {
	const endAccuracy, dateAccuracy = 0.002, 1e-4
	v := r.estimated(e.Parameter)
	return dated(v, x, marginOf(e), endAccuracy*math.Abs(x-e.Value)+choose(v.Dates == nil, 0, dateAccuracy))
}

// interval has the ends that the data close. The words say which one a lone end is.
func (r *results) interval(e reports.Estimate) facts {
	switch hasLow, hasHigh := !math.IsNaN(e.Low), !math.IsNaN(e.High); {
	case hasLow && hasHigh:
		return all(r.value(e, e.Low), r.value(e, e.High))
	case hasLow:
		return all(word("", "most", "lower"), r.value(e, e.Low))
	case hasHigh:
		return all(oneOf("at most", "lower bound"), r.value(e, e.High))
	}
	return say("not settled")
}

func partnersOf(f *fit, parameter string) (partners []string) {
	for _, set := range f.TradeOffs {
		if slices.Contains(set, parameter) {
			partners = append(partners, filter(set, func(other string) bool {
				return other != parameter && !slices.Contains(partners, other)
			})...)
		}
	}
	return partners
}

// endsOf says which bound an estimate lies on, and whether its interval lacks another end.
func endsOf(e reports.Estimate) (lower, upper, open bool) {
	isBelow := func(x float64) bool { return x < e.Value }
	lower = e.OnBound && math.IsNaN(e.Low) && !slices.ContainsFunc(e.ProfileValues, isBelow)
	upper = e.OnBound && !lower
	return lower, upper, math.IsNaN(e.Low) && !lower || math.IsNaN(e.High) && !upper
}

// isConfounded is true of all in a trade-off that has no open interval, and else of two or more that have none
// of their own.
func isConfounded(f *fit, e reports.Estimate) bool {
	partners := partnersOf(f, e.Parameter)
	anyOpen, self, others := false, false, false
	for _, member := range f.Estimates {
		isSelf := member.Parameter == e.Parameter
		if _, _, open := endsOf(member); isSelf || slices.Contains(partners, member.Parameter) {
			loose := open || member.HeldBy != nil
			anyOpen, self, others = anyOpen || open, self || isSelf && loose, others || !isSelf && loose
		}
	}
	return partners != nil && (!anyOpen || self && others)
}

// bestFit is the first few estimates of the fits that are ok.
func (r *results) bestFit() facts {
	answers := r.fits(isAnswer)
	if len(answers) == 0 {
		return nil
	}
	observed := filter(r.Fitting.Observations, func(o reports.Observation) bool { return o.Fitted > 0 })
	named := firstFew(observed, func(o reports.Observation) facts { return r.label(o.Variable) })
	data := all(counts(answers[0].Rows), choose(len(observed) > maxNamed, counts(len(observed)), named))
	if len(answers) > 1 {
		return all(counts(len(answers)), data, r.estimateSpans(answers))
	}
	f := answers[0]
	said := all(say(r.fitName(f, isOriginal)), data)
	if len(f.Estimates) == 0 {
		return said
	}
	var names []string
	for _, e := range f.Estimates {
		names = append(names, e.Parameter)
	}
	return all(said, say("95%"), firstFew(r.gather(names), func(q quantity) facts { return r.estimateOf(f, q) }))
}

// estimateOf has, of many members, those with the lowest and the highest estimate.
func (r *results) estimateOf(f *fit, q quantity) facts {
	of := func(m member) facts {
		e := f.Estimates[m.Index]
		v := r.estimated(e.Parameter)
		return all(r.value(e, e.Value), choose(dateOf(v, e.Value) == "", unitOf(v), nil), say(m.Label),
			choose(isConfounded(f, e), say("not settled"), r.interval(e)))
	}
	s := spanOf(q.members, func(m member) float64 { return f.Estimates[m.Index].Value })
	return all(r.label(q.Variable), of(s.lowest), choose(q.grouped(), of(s.highest), nil))
}

func (r *results) estimateSpans(fits []*fit) facts {
	var spans []facts
	for _, p := range r.Fitting.Estimated {
		var estimates []reports.Estimate
		for _, f := range fits {
			estimates = append(estimates,
				filter(f.Estimates, func(e reports.Estimate) bool { return e.Parameter == p.Name })...)
		}
		if s := spanOf(estimates, func(e reports.Estimate) float64 { return e.Value }); !s.empty() {
			values := oneOrTwo(r.value(s.lowest, s.low), r.value(s.highest, s.high))
			spans = append(spans, all(r.label(p.Variable), values))
		}
	}
	return all(head(spans, maxNamed)...)
}

// fitFindings are the points of the answer about a fit, after its first sentence.
func (r *results) fitFindings() (statements []statement) {
	if r.Fitting == nil {
		return nil
	}
	add := func(subject string, said facts, optional bool) {
		if len(said) > 0 {
			statements = append(statements, statement{subject: subject, facts: said, optional: optional})
		}
	}
	if !r.fitLeads() {
		add("the best fit", r.bestFit(), false)
	} else if len(r.metrics) > 0 {
		add("the metrics at the best fit", r.metricSpans(), false)
	}
	onBound := filter(r.Fitting.Estimated, func(p reports.Estimated) bool {
		is := func(e reports.Estimate) bool { return e.Parameter == p.Name && e.OnBound }
		return len(r.fits(func(f *fit) bool { return isAnswer(f) && slices.ContainsFunc(f.Estimates, is) })) > 0
	})
	label := func(p reports.Estimated) facts { return r.label(p.Variable) }
	add("the estimates on a bound", firstFew(onBound, label), true)
	add("the score of the forecast", r.forecast(), false)
	// As with any warning, today's Cordon may doubt more. The tables have what the doubts rest on.
	for _, doubt := range r.Fitting.Doubts {
		add("a reason to doubt the fit", figuresOf(doubt), true)
	}
	for _, shown := range []int{maxListed, maxRows} {
		if more := len(r.Fitting.Doubts) - shown; more > 0 {
			add("the reasons to doubt the fit", all(counts(choose(shown == maxRows, shown, more)), usersText), true)
		}
	}
	return statements
}

func (r *results) listFits() {
	if r.Fitting == nil {
		return
	}
	r.listEstimates()
	r.listObservations()
	r.listScores()
	t := r.table("the fits", 1, "Fit", "Rows", "Unknowns", "Log-likelihood", "AIC", "Held")
	r.addFits(t, isOriginal, func(f *fit) [][]cell {
		held := firstFew(f.Held, func(name string) facts {
			return say(name, inputOf(r.variable(name))(r.parameter(r.byNumber[f.Run], name)))
		})
		sizes := exactly(strconv.Itoa(f.Rows), strconv.Itoa(len(r.Fitting.Estimated)-len(f.Held)))
		return [][]cell{append(sizes, hundredths(f.LogLikelihood), hundredths(f.AIC), worded(held))}
	})
	if shared := len(r.Fitting.Fits) - len(r.fits(isOriginal)); shared > 0 {
		r.state(bareCounts("the points that share a fit", shared))
	}
	r.listPosterior()
}

func hundredths(x float64) cell {
	return choose(math.IsNaN(x), cell{}, remark(decimals(x, 2), around(x, halfDigit*0.01, false)))
}

// addFits adds the rows of each fit of a kind, until the table is full.
func (r *results) addFits(t *table, kind func(*fit) bool, rowsOf func(*fit) [][]cell) {
	total := 0
	for _, f := range r.fits(kind) {
		rows := rowsOf(f)
		total += len(rows)
		for _, row := range head(rows, maxInputs-len(t.rows)) {
			t.add(exactly(r.fitName(f, kind)+bracketed(choose(f.Status == statusOK, "", f.Status))), row)
		}
	}
	r.cut(len(t.rows), total, "rows")
}

func (r *results) listEstimates() {
	t := r.table("the estimates", 2, "Fit", "Parameter", "Estimate", "95% interval", "Unit", "Note", "Prior")
	t.remarks = true
	priors := map[string]string{}
	for _, p := range r.Fitting.Estimated {
		priors[p.Name] = p.Prior
	}
	r.addFits(t, isOriginal, func(f *fit) (rows [][]cell) {
		for _, e := range f.Estimates {
			v, value := r.estimated(e.Parameter), r.value(e, e.Value)
			if dateOf(v, e.Value) != "" {
				value = all(value, rounded(e.Value, marginOf(e), 0, v.Percent))
			}
			kind, _, _ := strings.Cut(priors[v.Name], " ")
			prior := remark(priors[v.Name], all(start(kind), figuresOf(priors[v.Name])))
			rows = append(rows, slices.Concat(exactly(v.Name), []cell{worded(value), worded(r.interval(e))},
				exactly(v.Unit), []cell{note(f, e), prior}))
		}
		return rows
	})
}

// note says whether an estimate is on a bound, is left open, trades off, or has an interval that others close.
func note(f *fit, e reports.Estimate) cell {
	names := func(lead string, names []string) facts {
		return choose(names == nil, nil, all(say(lead), firstFew(names, func(name string) facts { return say(name) })))
	}
	lower, upper, open := endsOf(e)
	said := all(choose(lower, say("lower bound"), nil), choose(upper, say("upper bound"), nil),
		choose(open, say("not settled by the data"), nil), names("trades off", partnersOf(f, e.Parameter)),
		names("range of", e.HeldBy))
	return worded(said)
}

func (r *results) listObservations() {
	t := r.table("the observations", 1,
		"Observation", "Compared with", "Noise", "Unit", "Read from", "Rows fitted", "Later rows", "Left out")
	t.remarks = true
	for _, o := range head(r.Fitting.Observations, maxInputs) {
		some := func(n int, why string) facts { return choose(n > 0, all(counts(n), say(why)), nil) }
		left := all(some(o.Missing, "without"), some(o.Outside, "outside"), some(o.Falls, "falls"))
		t.add(exactly(o.Name, formula(o.Definition), formula(o.Noise), o.Unit), []cell{anyway(o.File)},
			exactly(strconv.Itoa(o.Fitted), choose(o.Later > 0, strconv.Itoa(o.Later), "")), []cell{worded(left)})
	}
	r.cut(maxInputs, len(r.Fitting.Observations), "observations")
}
