package datafile

func openParquet(Source) (table, error) { return nil, errNotText }
