package shooting

import (
	"cmp"
	"slices"

	"github.com/cordon-sim/cordon/model"
)

// A stretch is the parts of one step between two breaks. Rows are read at times within stretches, which stay
// as they are when the mesh is refined, so that their multipliers do too.

// A site is a time at which something is read.
type site struct {
	// stretch counts those of the stage.
	stretch int
	time    float64
	uses    []use
}

// A use takes one of the readings to a row or else, where row is none, to a latch.
type use struct{ reading, row, latch int }

// A part is one Runge-Kutta step, and the sites within it.
type part struct {
	*model.Part
	stretch int
	sites   []site
}

func (p *part) share(s *site) float64 {
	if p.Length == 0 {
		return 0
	}
	return min((s.time-p.Start)/p.Length, 1)
}

// stretchesOf groups the parts of the steps from first up to end.
func stretchesOf(parts []model.Part, first, end int) (stretches [][]model.Part) {
	byStep := func(p model.Part, step int) int { return cmp.Compare(p.Step, step) }
	at, _ := slices.BinarySearchFunc(parts, first, byStep)
	for parts = parts[at:]; len(parts) > 0 && parts[0].Step < end; {
		count := 1
		for count < len(parts) && parts[count].Step == parts[0].Step && !parts[count].Breaks {
			count++
		}
		stretches = append(stretches, parts[:count])
		parts = parts[count:]
	}
	return stretches
}

// layOut makes a stage from each of some steps to the next, and the last up to a step.
func (p *Problem) layOut(starts []int, end int) {
	p.Rows = nil
	p.Stages = make([]Stage, len(starts))
	rows := p.rowsByMetric()
	for k := range p.Stages {
		stage := &p.Stages[k]
		stage.FirstRow = len(p.Rows)
		stretches := stretchesOf(p.Transcription.Parts, starts[k], endOf(starts, k, end))
		for i, parts := range stretches {
			where := stretch{parts: parts, opensStage: i == 0, opensAll: i == 0 && k == 0}
			where.opensStep = i == 0 || stretches[i-1][0].Step != parts[0].Step
			for metric := p.integrals(); metric < len(rows); metric++ {
				p.addSites(stage, i, where, metric, rows[metric])
			}
		}
		stage.EndRow = len(p.Rows)
		slices.SortStableFunc(stage.sites, func(a, b site) int {
			return cmp.Or(cmp.Compare(a.stretch, b.stretch), cmp.Compare(a.time, b.time))
		})
		stage.place(stretches)
	}
}

func endOf(starts []int, k, end int) int {
	if k+1 < len(starts) {
		return starts[k+1]
	}
	return end
}

// Remesh takes the parts of a Transcription that differs only in its mesh, and returns those that it had.
func (p *Problem) Remesh(parts []model.Part) (previous []model.Part) {
	previous, p.Transcription.Parts = p.Transcription.Parts, parts
	horizon := parts[len(parts)-1].Step
	for k, first := range p.Starts {
		p.Stages[k].place(stretchesOf(parts, first, endOf(p.Starts, k, horizon+1)))
	}
	return previous
}

// place hands each site to the part that it lies in.
func (s *Stage) place(stretches [][]model.Part) {
	s.parts = nil
	sites := s.sites
	for i, parts := range stretches {
		for j := range parts {
			within := func(at site) bool { return at.stretch == i && (j+1 == len(parts) || at.time < parts[j+1].Start) }
			count := 0
			for count < len(sites) && within(sites[count]) {
				count++
			}
			s.parts = append(s.parts, part{Part: &parts[j], stretch: i, sites: sites[:count]})
			sites = sites[count:]
		}
	}
}

// rowsByMetric returns those that each largest value needs at every time.
func (p *Problem) rowsByMetric() [][]Row {
	rows := make([][]Row, len(p.stateOf))
	for i, limit := range p.Limits {
		if metric := p.extremeOf(limit); metric != none {
			row := Row{Limit: i, Factor: limit.Sign, bound: limit.Bound, ceiling: p.stretched[i], metric: metric}
			rows[metric] = append(rows[metric], row)
		}
	}
	for metric, reading := range p.Transcription.Metrics {
		if reading.Sign != 0 && p.stateOf[metric] != none {
			row := Row{Limit: NoLimit, Factor: reading.Sign, ceiling: p.stateOf[metric], metric: metric}
			rows[metric] = append(rows[metric], row)
		}
	}
	return rows
}

type stretch struct {
	parts                           []model.Part
	opensStep, opensStage, opensAll bool
}

func (s stretch) ends() (from, to float64) {
	last := &s.parts[len(s.parts)-1]
	return s.parts[0].Start, last.Start + last.Length
}

func (p *Problem) addSites(stage *Stage, index int, where stretch, metric int, rows []Row) {
	reading := metric - p.integrals()
	start, _ := where.ends()
	for _, time := range p.timesOf(metric, where) {
		at := slices.IndexFunc(stage.sites, func(s site) bool { return s.stretch == index && s.time == time })
		add := func(u use) {
			if at < 0 {
				at = len(stage.sites)
				stage.sites = append(stage.sites, site{stretch: index, time: time})
			}
			stage.sites[at].uses = append(stage.sites[at].uses, u)
		}
		if p.Transcription.Metrics[metric].Sign == 0 && p.stateOf[metric] != none {
			add(use{reading: reading, row: none, latch: p.stateOf[metric]})
			stage.Latches = true
		}
		// No plan changes where the states begin, and a row that none can slacken would only be in the way.
		given := where.opensAll && time == start && !where.parts[0].Jumps && !p.readings.readsLevels[reading]
		for _, row := range rows {
			if !given || row.Limit == NoLimit {
				add(use{reading: reading, row: len(p.Rows)})
				p.Rows = append(p.Rows, row)
			}
		}
	}
}

// timesOf returns when a metric is read in a stretch. One that looks between grid times is read
// in the middle and at the end of each part, and at the start if it may have jumped there.
func (p *Problem) timesOf(metric int, where stretch) (times []float64) {
	m := p.Transcription.Metrics[metric]
	start, end := where.ends()
	if !m.Between {
		if where.opensStep && m.From <= start && start <= m.Until {
			return []float64{start}
		}
		return nil
	}
	first, last := max(start, m.From), min(end, m.Until)
	if first > last || start < end && end == m.From {
		return nil
	}
	reading := metric - p.integrals()
	jumps := where.parts[0].Breaks || where.opensAll || where.opensStage && p.readings.readsLevels[reading]
	if jumps || first == m.From {
		times = append(times, first)
	}
	if p.readings.readsStates[reading] && !p.Euler {
		intervals := 2 * len(where.parts)
		for i := 1; i < intervals; i++ {
			if time := start + (end-start)*float64(i)/float64(intervals); first < time && time < last {
				times = append(times, time)
			}
		}
	}
	if last > first {
		times = append(times, last)
	}
	return times
}
