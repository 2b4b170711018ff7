package datafile

func openWorkbook(Source) (table, error) { return nil, errNotText }
