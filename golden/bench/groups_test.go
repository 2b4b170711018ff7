//go:build unix

package bench

import "testing"

// country has six compartments for each age and region, and a matrix over each.
const country = `
import "list"
_ages: list.Range(0, 16, 1)
_regions: list.Range(0, _size, 1)
models: country: {
	groups: {age: 16, region: _size}
	parameters: {
		"C[age, age']": [for i in _ages {[for j in _ages {0.2 + mod(7*i+j*j, 13)/13 + [if i == j {3}, 0][0]}]}]
		"M[region, region']": [for i in _regions {[for j in _regions {[if i == j {0.9}, mod(i*i+3*j, 17) / 80 / _size][0]}]}]
		"N[age, region]": [for i in _ages {[for j in _regions {50000 + 9000*mod(5*i+j*j, 23)}]}]
		beta: "0.4 / spectral_radius(age, age', C[age, age'])"
	}
	series: mixing: [{from: 0, level: 1}, {from: 60, level: 0.6}, {from: 120, level: 0.9}]
	states: {
		"S[age, region]": "N[age, region]", "E[age, region]": 0, "I[age, region]": 0, "I[1, 1]": 10
		"H[age, region]": 0, "R[age, region]": 0, "D[age, region]": 0
	}
	terms: "force[age, region]": "beta * mixing * sum(age', region', C[age, age'] * M[region, region'] * I[age', region'] / N[age', region'])"
	flows: [
		{from: "S[age, region]", to: "E[age, region]", rate: "force[age, region] * S[age, region]"},
		{from: "E[age, region]", to: "I[age, region]", rate: "0.3 * E[age, region]"},
		{from: "I[age, region]", to: "H[age, region]", rate: "0.004 * I[age, region]"},
		{from: "I[age, region]", to: "R[age, region]", rate: "0.196 * I[age, region]"},
		{from: "H[age, region]", to: "R[age, region]", rate: "0.085 * H[age, region]"},
		{from: "H[age, region]", to: "D[age, region]", rate: "0.015 * H[age, region]"},
	]
	metrics: {deaths: final: "sum(age, region, D[age, region])", "beds[region]": highest: "sum(age, H[age, region])"}
}
experiments: e: {model: "country", time: horizon: 365}
`

func BenchmarkGroups(b *testing.B) {
	c := build(b)
	used := quickest(c.cold(2, project(b, country, 20)), c.cold(2, project(b, country, 60)), c.cold(2, project(b, country, 6)))
	twenty, large, small := used[0], used[1], used[2]
	b.Run("time", func(b *testing.B) { report(b, twenty.seconds, 2, "s", 1) })
	b.Run("memory", func(b *testing.B) { report(b, twenty.megabytes, 500, "MB", 1) })
	// Even with its sums factored, each member's force of infection has a term for each age and each region.
	terms := func(regions float64) float64 { return 16 * regions * (16 + regions) }
	b.Run("ten-times", func(b *testing.B) { report(b, large.seconds, small.seconds, "s", terms(60)/terms(6)) })
}
