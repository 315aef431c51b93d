package proofs

func regretStatements() []Statement { return nil }
