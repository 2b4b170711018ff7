package language

// A table in a CSV, Parquet or .xlsx file.
#Source: {
	// Relative to the .cue file that names it.
	file!: #Name
	#Part
}

// Which part of a file to read.
#Part: {
	// Of a workbook that has several.
	sheet?: #Name
	// Keeps the rows that match in every column named. A list matches any of its items.
	where?: [#Name]: #Cell | [#Cell, ...#Cell]
}

#Cell: string | number | bool

// The columns that say which member a row is for, one for each subscript. The default is each group's name.
#Key: #Name | [#Name, ...#Name]

// The members of a group are the distinct values of a column.
#MemberFile: {
	#Source
	column!: #Name
}

// What may stand beside file in a parameter or an initial value. Without column, the file is a matrix.
#ValueFields: {
	#Part
	column?: #Name
	key?:    #Key
}

// Levels over time.
#File: {
	#Source
	#OverTime

	// The column that ends each row: with its last day, or with the time at which it ends.
	until?: #Name
	// The level where no row holds.
	otherwise?: #Expression
}

// How a file gives numbers over time.
#OverTime: {
	// The headers of the columns to read or, with across, one column for each date.
	time?:   #Name | #YearAndWeek
	column?: #Name
	across?: bool
	_#columnsUnlessAcross

	key?: #Key
	// Says that times such as 2020-09 are ISO weeks.
	weeks?: bool
	// Adds up the rows of one time.
	combine?: "sum"
}

// The columns of an ISO week.
#YearAndWeek: {
	year!: #Name
	week!: #Name
}

#SeriesFile: {
	#About
	#File
	between?: "hold" | "linear"
}

_#columnsUnlessAcross: {
	across?: _
	if across == _|_ {
		time!:   _
		column!: _
	}
}
