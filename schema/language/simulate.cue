package language

// A strategy that you give: a setting for each control, or another experiment's strategy.
#Simulate: {
	strategy?: #Replay
	// A number or a rule, a list of levels, or a CSV file.
	[!="strategy"]: #Expression | [#Level, ...#Level] | #File
	_#replayStandsAlone

	// With no required field, this alone keeps CUE from taking a bare number for a strategy.
	{}
}

// A level holds until the next one.
#Level: {
	from!:  number & >=0 | #Date
	level!: #Expression
}

#Replay: {
	experiment!: #Name
	name!:       #Name
}
