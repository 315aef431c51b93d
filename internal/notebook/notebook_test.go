package notebook

import (
	"strings"
	"testing"
)

// As nbformat writes it.
const sample = `{
 "cells": [
  {
   "cell_type": "markdown",
   "id": "a",
   "metadata": {},
   "source": [
    "# θ < 1\n",
    "text"
   ]
  },
  {
   "cell_type": "code",
   "execution_count": null,
   "id": "b",
   "metadata": {
    "tags": [
     "exercise"
    ]
   },
   "outputs": [
    {
     "data": {
      "text/html": [
       "<b>\n",
       "</b>"
      ]
     },
     "metadata": {},
     "output_type": "display_data"
    },
    {
     "ename": "ERROR",
     "evalue": "",
     "output_type": "error",
     "traceback": []
    }
   ],
   "source": []
  }
 ],
 "metadata": {},
 "nbformat": 4,
 "nbformat_minor": 5
}
`

func TestRoundTrip(t *testing.T) {
	nb, err := Parse([]byte(sample))
	if err != nil {
		t.Fatal(err)
	}
	if got, err := nb.JSON(); string(got) != sample {
		t.Errorf("wrote %s, error %v", got, err)
	}
	if c := nb.Cells[1]; c.Outputs[0].Content("text/html") != "<b>\n</b>" || c.Failure() == "" {
		t.Errorf("read %+v", c)
	}
}

func TestParseRefusesOtherFiles(t *testing.T) {
	for _, text := range []string{"", "package main", `{"nbformat": 3}`, `{"nbformat": 4, "cells": [{"source": 1}]}`} {
		if _, err := Parse([]byte(text)); err == nil || !strings.Contains(err.Error(), "not a notebook") {
			t.Errorf("%q: error %v", text, err)
		}
	}
}
