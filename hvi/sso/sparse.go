package sso

import (
	"gonum.org/v1/gonum/floats"

	"github.com/hiddenvi/hiddenvi/hvi"
	"github.com/hiddenvi/hiddenvi/hvi/data"
)

// A sparseModel is z = Xθ on some rows of X. A narrow one renumbers the columns
// that those rows use from 0, so that no work depends on the width of X.
type sparseModel struct {
	x             *data.Sparse
	rows          []sparseRow
	inputs, width int

	place       []int32 // 1 + a column's new number, or 0. Nil unless narrow.
	renumbered  []int32
	coordinates []int
}

type sparseRow struct {
	columns []int32
	values  []float64
}

func (g *sparseModel) view(rows []int) (hvi.Model, []int, error) {
	g.rows = g.rows[:0]
	nonZeros := 0
	for _, i := range rows {
		columns, values := g.x.Row(i)
		g.rows = append(g.rows, sparseRow{columns, values})
		nonZeros += len(values)
	}
	if g.place != nil {
		g.renumber(nonZeros)
	}
	return g, g.coordinates, nil
}

func (g *sparseModel) renumber(nonZeros int) {
	for i := 0; i < len(g.coordinates); i += g.width {
		g.place[g.coordinates[i]/g.width] = 0
	}
	g.renumbered, g.coordinates = resize(g.renumbered, nonZeros), resize(g.coordinates, 1)[:0]
	free, used := g.renumbered, int32(0)
	for i, row := range g.rows {
		for k, j := range row.columns {
			if g.place[j] == 0 {
				used++
				g.place[j] = used
				for c := range g.width {
					g.coordinates = append(g.coordinates, int(j)*g.width+c)
				}
			}
			free[k] = g.place[j] - 1
		}
		g.rows[i].columns, free = free[:len(row.columns)], free[len(row.columns):]
	}
	// An optimizer starts afresh when the size changes, so keep some slack.
	if n := int(used); n > g.inputs || 4*n+4 < g.inputs {
		g.inputs = n + n/2 + 1
	}
}

func (g *sparseModel) Dims() (int, int) { return g.inputs * g.width, len(g.rows) * g.width }

func (g *sparseModel) Predict(dst, theta []float64) {
	if g.width == 1 {
		for i, row := range g.rows {
			sum, values := 0.0, row.values[:len(row.columns)]
			for k, j := range row.columns {
				sum += values[k] * theta[j]
			}
			dst[i] = sum
		}
		return
	}
	clear(dst)
	for i, row := range g.rows {
		for k, j := range row.columns {
			floats.AddScaled(dst[i*g.width:][:g.width], row.values[k], theta[int(j)*g.width:][:g.width])
		}
	}
}

func (g *sparseModel) VJP(dst, _, v []float64) {
	clear(dst)
	if g.width == 1 {
		for i, row := range g.rows {
			scale, values := v[i], row.values[:len(row.columns)]
			for k, j := range row.columns {
				dst[j] += scale * values[k]
			}
		}
		return
	}
	for i, row := range g.rows {
		for k, j := range row.columns {
			floats.AddScaled(dst[int(j)*g.width:][:g.width], row.values[k], v[i*g.width:][:g.width])
		}
	}
}
