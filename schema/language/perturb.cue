package language

import "struct"

// A study: strategies are applied, unchanged, under other parameter values.
#Perturb: close({
	ranges?: #Ranges
	// Samples are draws of the fit's posterior. ranges may add other parameters.
	posterior?: bool
	// Points on each axis, ends included.
	grid?: #Whole & >=2
	// Space-filling samples. With posterior they may be left out, for as many as it has draws.
	samples?: #Whole & >=1
	if samples != _|_ || posterior != _|_ {
		seed: *1 | #Whole & >=0
		// Metrics to give Sobol indices of.
		sensitivity?: [...#Name]
	}

	// Left out, all of them.
	strategies?: [#Name, ...#Name]
	_#designUnlessPosterior
}) & matchN(>=1, [{ranges!: _}, {posterior!: _}]) &
	matchN(>=1, [{grid!: _}, {samples!: _}, {posterior!: _}]) & matchN(<=1, [{grid!: _}, {samples!: _}])

#Ranges: {[#Name]: #Range} & struct.MinFields(1)

// What is known of a parameter. It is cut off at the parameter's own min and max.
#Range: close({
	// Uniform, or with mode triangular.
	min?: number | #Date
	if min != _|_ {
		max!:  number | #Date
		mode?: number | #Date
		// "log" is uniform in the logarithm.
		scale?: "linear" | "log"
	}
	normal?:      #Normal
	lognormal?:   #Lognormal
	exponential?: #Exponential
	gamma?:       #Gamma
	beta?:        #Beta
	_#modeWithinRange
	_#plainAndPositiveIfLog
}) & matchN(1, [{min!: _}, {normal!: _}, {lognormal!: _}, {exponential!: _}, {gamma!: _}, {beta!: _}])

#Normal: close({
	mean?: number | #Date
	if mean != _|_ {
		sd!: number & >0
	}

	// The ends of the central 95% interval.
	ci95?: [number | #Date, number | #Date]
	_#risingInterval
}) & matchN(1, [{mean!: _}, {ci95!: _}])

#Lognormal: {
	ci95!: [number & >0 | #Date, number & >0 | #Date]
	_#risingInterval
}

#Exponential: mean!: number & >0

#Gamma: {
	shape!: number & >0
	mean!:  number & >0
}

// From 0 to 1, with the mean a / (a + b).
#Beta: {
	a!: number & >0
	b!: number & >0
}
