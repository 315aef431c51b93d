package site

import (
	"cmp"
	"fmt"
	"html/template"
	"slices"
	"strings"

	"github.com/hiddenvi/hiddenvi/proofs"
)

// A group is the results for one paper.
type group struct {
	Name    string
	Results proofs.Report
}

var papers = map[string]string{
	"hvi": "Hidden variational inequalities", "regret": "Local regret", "sso": "Target surrogates", "errata": "Errata",
}

// verdictFuncs serve verification.tmpl.
var verdictFuncs = template.FuncMap{
	"groups": func(report proofs.Report) (groups []group) {
		for _, r := range report {
			name, _, _ := strings.Cut(r.ID, "/")
			i := slices.IndexFunc(groups, func(g group) bool { return g.Name == name })
			if i < 0 {
				i, groups = len(groups), append(groups, group{Name: name})
			}
			groups[i].Results = append(groups[i].Results, r)
		}
		return groups
	},
	"paper": func(name string) string { return cmp.Or(papers[name], name) },
	"slack": func(r proofs.Result) string {
		if r.Verdict == proofs.Inconclusive {
			return "?"
		} else if r.Slack == nil {
			return "="
		}
		return fmt.Sprintf("%.2g", *r.Slack)
	},
}
