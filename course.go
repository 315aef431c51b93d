package main

import "embed"

// course is what `hiddenvi lab --dir` writes out: the whole module, since cells
// compile against its source.
//
// Notebooks are picked by name, because readers save their own beside them and
// a name such as "Ann's notes.ipynb" cannot be embedded: it would stop the build.
//
//go:embed go.mod go.sum LICENSE README.md *.go
//go:embed docker docs figures hvi internal proofs
//go:embed notebooks/[0-9][0-9]-*[a-z].ipynb
//go:embed exercises/[0-9][0-9]-*[a-z].ipynb exercises/[a-z]*[os]
var course embed.FS
