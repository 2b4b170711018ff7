package language

// Asks for the strategy "optimal".
#Optimize: close({
	minimize?: #Formula
	maximize?: #Formula
	limits?:   #Limits
	robust?:   #Robust
	// Levels change only at now, and at each such length of time after it.
	every?: number & >0
	method: *"auto" | "forward-backward"
	if method == "forward-backward" {
		// The share of the old control that each pass keeps.
		damping: *0.9995 | number & >=0 & <1
		passes:  *100000 | #Whole & >=1
	}

	// A first guess for each control.
	start?: #Guess
	_#sweepTakesNoLimits
	_#confidenceNeedsLimits
}) & matchN(1, [{minimize!: _}, {maximize!: _}])

#Limits: [#Name]: #Limit
#Guess: [#Name]:  #Expression

// Bounds on a metric. Equal bounds ask for equality.
#Limit: close({
	min?: #Expression
	max?: #Expression
	_#ordered
}) & matchN(>=1, [{min!: _}, {max!: _}])

// The limits must hold everywhere in the ranges, or else with a confidence.
#Robust: close({
	ranges?: #Ranges
	// Draws come from the fit's posterior. ranges may add other parameters.
	posterior?: bool
	// The share of the draws in which all limits hold together: above 0 and below 1.
	confidence?: number
	objective:   *"mean" | "worst"
	_#confidenceIsOfDraws
}) & matchN(>=1, [{ranges!: _}, {posterior!: _}])
