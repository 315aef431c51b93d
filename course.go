package main

import "embed"

// course is what `hiddenvi lab --dir` writes out: the whole module, since cells
// compile against its source.
//
//go:embed go.mod go.sum LICENSE *.go
//go:embed docs hvi internal proofs
var course embed.FS
