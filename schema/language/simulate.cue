package language

// A strategy that you give: a setting for each control, or another experiment's strategy.
#Simulate: {
	strategy?:      #Replay
	[!="strategy"]: #Setting
	_#replayStandsAlone

	// With no required field, this alone keeps CUE from taking a bare number for a strategy.
	{}
}

// A number or a rule, a list of levels, or a data file.
#Setting: #Expression | [#Level, ...#Level] | #File

// What was done already. Every strategy follows it, and acts from until on.
#Past: {
	until!: number & >=0 | #Date
	controls?: [#Name]: #Setting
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
