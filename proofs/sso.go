package proofs

func ssoStatements() []Statement { return nil }
