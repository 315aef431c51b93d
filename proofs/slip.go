package proofs

// The two forms of a claim with an [Erratum], for checks that take either.
const (
	asPrinted = false
	asMended  = true
)

// either picks the printed or the mended form of an expression.
func either[T any](mended bool, printed, right T) T {
	if mended {
		return right
	}
	return printed
}

// slip makes a statement of an erratum that changes no numbered statement's verdict.
func slip(id, title string, e Erratum, check func(t *Trial, mended bool)) Statement {
	e.Run = func(t *Trial) { check(t, asMended) }
	return Statement{
		ID: "errata/" + id, Title: title, Documented: Corrected,
		Claims: []Check{{Name: e.Printed, Run: func(t *Trial) { check(t, asPrinted) }, Trials: 300, Erratum: &e}},
	}
}
