package language

// Rules that relate one field to another. Cordon checks each in its own words.
// It alone can compare a date, which takes the experiment's start.

_#ordered: {
	min?: _
	max?: _
	if (min & number) != _|_ if (max & number) != _|_ {
		_minIsAtMostMax: true & (min <= max)
	}
}

_#modeWithinRange: Range={
	if (Range.min & number) != _|_ if (Range.max & number) != _|_ {
		_minIsAtMostMax: true & (Range.min <= Range.max)
		if (Range.mode & number) != _|_ {
			_modeIsWithin: true & (Range.min <= Range.mode && Range.mode <= Range.max)
		}
	}
}

_#plainAndPositiveIfLog: Range={
	if Range.scale != _|_ if Range.scale == "log" {
		min!:  >0 | string
		mode?: _|_
	}
}

_#designUnlessPosterior: Study={
	if Study.posterior != _|_ if !Study.posterior {
		ranges!: _
		if Study.grid == _|_ {
			samples!: _
		}
	}
}

_#confidenceIsOfDraws: Robust={
	if Robust.confidence != _|_ {
		_isShare: true & (Robust.confidence > 0 && Robust.confidence < 1)
		_isMean:  true & (Robust.objective == "mean")
	}
	if Robust.posterior != _|_ if Robust.posterior {
		confidence!: _
	}
	if Robust.posterior != _|_ if !Robust.posterior {
		ranges!: _
	}
}

_#confidenceNeedsLimits: Optimize={
	if Optimize.robust.confidence != _|_ {
		limits!:    _
		_hasLimits: true & (len(Optimize.limits) > 0)
	}
}

_#risingInterval: {
	ci95?: _
	if (ci95 & [number, number]) != _|_ {
		_lowIsBelowHigh: true & (ci95[0] < ci95[1])
	}
}

_#positiveIfLog: {
	scale: _
	if scale == "log" {
		from!: >0 | string
		to!:   >0 | string
	}
}

_#windowNeedsSpan: Metric={
	if Metric.final != _|_ || Metric.value != _|_ || Metric.formula != _|_ {
		from?:  _|_
		until?: _|_
	}
}

_#replayStandsAlone: Simulate={
	strategy?: _
	if strategy != _|_ {
		_fieldsBesideStrategy: 0 & (len(Simulate) - 1)
	}
}

_#sweepTakesNoLimits: {
	method: _
	if method == "forward-backward" {
		limits?: [string]: _|_
		robust?: _|_
	}
}

_#localSearchNeeds: {
	method: _
	if method == "local-search" {
		policies!: _
		switches!: _
		menu!: {step!: _, ...}
		hold?: <=0
	}
}

_#discretizeFollowsOptimize: {
	discretize?: _
	if discretize != _|_ for entry in discretize {
		optimize!: _
		if entry.method == "local-search" {
			optimize!: {limits?: [string]: _|_, robust?: _|_, ...}
		}
	}
}

_#replanFollowsOptimize: {
	replan?: _
	if replan != _|_ for entry in replan {
		optimize!: {method?: "auto", ...}
		if entry.learn != _|_ if entry.learn {
			fit!: _
		}
	}
}
