// Polishing improves an allowed schedule by small moves that keep it allowed, with its switches on whole steps.
// It returns the exact model's score, so the schedule itself keeps the constraints, and not just its relaxation.
//
// In a robust problem it is a cutting-set loop: it polishes, adds the new schedule's worst cases, and repeats.

package discrete

import "github.com/cordon-sim/cordon/optimize/internal/goal"

const (
	// polishWork, a few tenths of a second, bounds the polish of a schedule with hundreds of switches.
	// However dear the model, minPolishScores more are allowed.
	polishWork      = 200_000_000
	minPolishScores = 2000

	// Each of up to maxPolishPasses ends with a search for worst cases, from polishSamples points.
	// More of either leaves less for the final confirmation to find, and costs as much for every schedule polished.
	maxPolishPasses = 10
	polishSamples   = 400
)

// Polish improves a solution, as after a change of subdivision or of scenarios.
func Polish(g *goal.Goal, rules Rules, solution Solution) Solution {
	s := newSearch(g, rules, solution.Levels(g.Decisions))
	return s.polish(solution.Schedule, solution.State)
}

// polish leaves state as it is.
func (s *search) polish(schedule Schedule, state *goal.State) Solution {
	p := polisher{search: s, state: state.Clone(), budget: minPolishScores + s.ScoresWithin(polishWork)}
	for range maxPolishPasses {
		p.scores = map[uint64]goal.Score{}
		if s.freeLevels() {
			schedule = p.polishFreeLevels(schedule)
		} else {
			schedule = p.coordinateDescent(schedule)
		}
		levels := p.levels(schedule)
		before := s.Score(p.state, levels)
		s.AddWorstCases(p.state, levels, polishSamples)
		if s.Score(p.state, levels) == before {
			break
		}
	}
	return Solution{Schedule: schedule, Score: s.Score(p.state, p.levels(schedule)), State: p.state}
}

// A polisher scores schedules on whole steps, within a budget.
type polisher struct {
	*search
	state *goal.State
	// scores is a cache by hash. It holds only while the scenarios of state stay the same.
	scores map[uint64]goal.Score
	// budget bounds the size of that cache.
	budget int
	// lookups counts the calls of score, cached or not.
	lookups int
}

// levels returns rows that last until the next call, or the next relaxation.
func (p *polisher) levels(schedule Schedule) []float64 {
	return schedule.fill(p.rows[:p.steps*p.Controls()])
}

func (p *polisher) score(schedule Schedule) goal.Score {
	p.lookups++
	key := schedule.hash(1)
	score, known := p.scores[key]
	if !known {
		score = p.Score(p.state, p.levels(schedule))
		p.scores[key] = score
	}
	return score
}

func (p *polisher) improves(schedule, on Schedule) bool { return p.score(schedule).Better(p.score(on)) }

func (p *polisher) withinBudget() bool { return len(p.scores) < p.budget && p.Err() == nil }
