package proofs

import "slices"

// hviStatements lists the results and errata of D'Orazio et al., and the sharp rate.
func hviStatements() []Statement {
	return slices.Concat([]Statement{
		hviThm32(), hviProp33(), hviThm36(), hviProp41(), hviProp42(),
		hviRemA1(), hviLemA2(), hviPropA3(), hviPropA5(), hviLemB1(), hviPropD1(),
		hviRate(), hviSharpRate(),
	}, hviErrata(), hviValueErrata())
}
