package data_test

import (
	"fmt"
	"log"

	"github.com/hiddenvi/hiddenvi/hvi/data"
)

func ExampleReadMatrix() {
	// The file has the header and index column that pandas adds.
	a, err := data.ReadMatrix("testdata/pandas.csv")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(a.RawRowView(0), a.RawRowView(1))
	// Output: [0.75 -4] [4 0.75]
}

func ExampleReadLIBSVM() {
	x, labels, err := data.ReadLIBSVM("testdata/small.libsvm")
	if err != nil {
		log.Fatal(err)
	}
	signs, err := data.Signs(labels)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(x.Dims())
	fmt.Println(x.Row(0))
	fmt.Println(labels, signs)
	// Output:
	// 2 4
	// [0 3] [0.5 1]
	// [2 1] [1 -1]
}
