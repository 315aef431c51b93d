// Package proofs states the papers' results as checks that can fail.
//
// A check is a function of a [Trial]. It draws an instance that satisfies the
// hypotheses, runs the library on it, and says what should be true:
//
//	x, y := t.Uniform("x", 0, 9), t.Uniform("y", 0, 9)
//	t.AtMost("√(xy) ≤ (x+y)/2", math.Sqrt(x*y), (x+y)/2)
//
// [Verify] spends half of a check's trials on random instances. It spends the
// rest perturbing the draws behind the smallest slack so far, in search of the
// worst case. The slack of a ≤ b is (b − a)/max(|a|, |b|): 0 is tight, and
// below −1e-9 is a violation.
//
// A violation refutes a claim. Finding none is evidence, not proof; for a proof
// in every dimension, see [Certify].
package proofs

import (
	"fmt"
	"slices"
	"strings"
)

// A Verdict is what a run concludes about a statement.
type Verdict string

// The verdicts, from best to worst.
const (
	Holds     Verdict = "holds"     // No violation was found.
	Corrected Verdict = "corrected" // The printed form fails and the mended form holds.
	Refuted   Verdict = "refuted"   // There is a counterexample.

	// Inconclusive means that the check itself is at fault: it met NaN or an
	// error, compared nothing, or has a control that found no violation.
	Inconclusive Verdict = "inconclusive"
)

func worse(a, b Verdict) Verdict {
	order := []Verdict{Holds, Corrected, Refuted, Inconclusive}
	return order[max(slices.Index(order, a), slices.Index(order, b))]
}

// A Statement is a result together with the checks that test it.
type Statement struct {
	ID    string // Such as "hvi/thm-3.2".
	Title string // The claim in a few words.

	// Claims are the parts of the statement, as printed.
	Claims []Check
	// Proof holds steps of the proof. They count towards the verdict, but not
	// towards the statement's slack.
	Proof []Check
	// Controls each drop a hypothesis or tighten a bound past the truth, and
	// must find a violation. A violated claim serves as its own control.
	Controls []Check

	// Shows says what the checks establish, where sampling cannot settle the
	// statement: existence, unboundedness or a limit.
	Shows string
	// Documented is the verdict that the documentation gives; the default is
	// Holds. It has no effect on the run, and [Report.Err] compares the two.
	Documented Verdict
}

// A Check is one thing to test on many instances.
type Check struct {
	Name string // The claim in one line or, for a control, what was changed.

	// Run is one trial. It must take all its randomness from t and share no
	// mutable state, since trials are replayed and checks run concurrently.
	Run func(t *Trial)
	// Trials is the number of instances to try; the default is 1000. A check
	// that draws nothing runs once. One that should find a violation stops at
	// the first clear one, and may restart up to 30 times to find it.
	Trials int

	Erratum *Erratum // Set if the printed form, which Run tests, is wrong.
}

// An Erratum describes a slip in a paper, in plain text.
type Erratum struct {
	Where   string // Such as "Local regret, Algorithm 1".
	Printed string // What the paper says.
	Mended  string // What is true instead.

	// Run tests the mended form. Leave it nil if no small repair saves the
	// claim, which is then refuted.
	Run func(t *Trial)
}

// all returns the numbered statements and the errata of the three papers.
func all() []Statement {
	return slices.Concat(hviStatements(), regretStatements(), ssoStatements())
}

// Find returns the statements with the given IDs, in that order. An ID may also
// name a group: "hvi", "regret", "sso", "errata" for the slips that lie outside
// the numbered statements, or "all". With no ID it returns the first three groups.
func Find(ids ...string) ([]Statement, error) {
	known := all()
	if len(ids) == 0 {
		return slices.DeleteFunc(known, func(s Statement) bool { return strings.HasPrefix(s.ID, "errata/") }), nil
	}
	var found []Statement
	for _, id := range ids {
		matched := false
		for _, s := range known {
			group, _, _ := strings.Cut(s.ID, "/")
			if !slices.Contains([]string{"all", group, group + "/", strings.ToLower(s.ID)}, strings.ToLower(id)) {
				continue
			}
			matched = true
			if !slices.ContainsFunc(found, func(f Statement) bool { return f.ID == s.ID }) {
				found = append(found, s)
			}
		}
		if !matched {
			return nil, fmt.Errorf("proofs: no statement %q; `hiddenvi verify --list` names them all", id)
		}
	}
	return found, nil
}
