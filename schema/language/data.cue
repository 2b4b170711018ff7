package language

#File: {
	// Relative to the .cue file that names it.
	file!: #Name
	// The headers of the two columns to read.
	time!:   #Name
	column!: #Name
}
