package paper

import (
	"io"
	"math"
	"testing"

	"github.com/hiddenvi/hiddenvi/hvi"
	"github.com/hiddenvi/hiddenvi/hvi/sso"
	"github.com/hiddenvi/hiddenvi/internal/ssostudy"
)

func TestSSOFiguresDraw(t *testing.T) {
	for _, f := range ssoFigures() {
		d, err := f.Draw(t.Context(), Options{})
		if err != nil {
			t.Fatal(err)
		}
		if err := d.Chart.WriteSVG(io.Discard); err != nil {
			t.Errorf("%s: %v", f.Name, err)
		}
	}
}

func TestSSOWinsOnceTheOracleIsDear(t *testing.T) {
	sgd, err := ssoCostToSolve(sso.SGD{})
	if err != nil {
		t.Fatal(err)
	}
	many, err := ssoCostToSolve(sso.SSO{Inner: hvi.FixedSteps(1000)})
	if err != nil {
		t.Fatal(err)
	}
	if many.Total(1) < sgd.Total(1) || many.Total(1000) > sgd.Total(1000)/10 {
		t.Errorf("SSO-1000 costs %+v and SGD %+v", many, sgd)
	}
}

func TestSSOBeatsUntunedSGDOnMushrooms(t *testing.T) {
	r, err := ssostudy.Stored("mushrooms-logistic")
	if err != nil {
		t.Fatal(err)
	}
	if start := r.Panels[0].Curves[0].Loss[0]; math.Abs(start-math.Ln2) > 1e-4 {
		t.Errorf("the loss at θ = 0 is %v", start)
	}
	if wins := ssoWins(r.Panels, sso.Curve.Final, "SSO-20", "SGD", "SVRG", "SSO-5"); wins != 4 {
		t.Errorf("SSO-20 wins at %d of the 4 batch sizes", wins)
	}
	if wins := ssoWins(r.Panels, sso.Curve.Final, "SGD", "SSO-20"); wins != 0 {
		t.Errorf("SGD wins at %d batch sizes", wins)
	}
}
