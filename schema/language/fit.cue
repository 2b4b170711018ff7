package language

import "struct"

// Estimates parameters from reported data. All else in the experiment uses the best values.
#Fit: {
	observe!: #Observations
	// The prior of each parameter. {min, max} only bounds the best fit.
	estimate!: #Ranges
	// A number, a date or "now". Later rows are only scored. Left out, the end of the past, or else the horizon.
	until?: #Expression
	// Also samples the posterior.
	posterior?: bool | #Posterior
}

#Observations: {[#Name]: #Observation} & struct.MinFields(1)

// A series of reported values of one quantity.
#Observation: close({
	#About

	// For the axis of a figure. Left out, the title.
	label?: string
	// At the row's time.
	value?: #Expression
	// Over the row's period.
	integral?: #Expression
	if integral != _|_ {
		// Left out, the smallest spacing of the rows.
		period?: number & >0
		// Which end of its period a row's time is.
		dated: *"end" | "start"
		// The rows are running totals, and each rise is an observation.
		cumulative?: bool
	}
	data!: #ObservedFile | [#ObservedRow, ...#ObservedRow]
	noise!: "poisson" | #Noise
}) & matchN(1, [{value!: _}, {integral!: _}])

#ObservedFile: {
	#Source
	#OverTime
}

#ObservedRow: {
	at!:    number | #Date
	value!: number
	// For a binomial noise.
	trials?: number
}

// How reported values scatter around the model's value m.
#Noise: close({
	// The variance is m + m²/size.
	negative_binomial?: #Size
	normal?:            #Scatter
	// m is the median, and sd that of the logarithm.
	lognormal?: #Scatter
	// m is the probability of each trial.
	binomial?: #Trials
}) & matchN(1, [{negative_binomial!: _}, {normal!: _}, {lognormal!: _}, {binomial!: _}])

// These two are over parameters.
#Size: size!:  #Expression
#Scatter: sd!: #Expression

// A column of the file, or one number for all rows. The rows of a list may give their own.
#Trials: trials?: #Name | #Whole & >=1

#Posterior: {
	// Of all four chains together.
	draws: *4000 | #Whole & >=16
	seed:  *1 | #Whole & >=0
}
