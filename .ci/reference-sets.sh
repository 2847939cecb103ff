# A quick sample of the public test sets, judged by the independent checker.
check=../shared/tools/check
"$check" formats
"$check" netlib --only '^(25fv47|afiro|bnl1|degen2|fit1p|forplan|pilot4|stair)$'
"$check" netlib --only '^(blend|e226|scfxm1)$' --method lp-dasa
"$check" netlib --only '^(blend|e226|scfxm1)$' --method snipal
"$check" netlib-infeasible --only '^(bgprtr|galenet|gran|klein1|vol1)$'
"$check" projection --only '^(25fv47|afiro|fit1p|greenbea|pilot4)$' --method pproj
"$check" maros-meszaros --only '^(aug3d|cont-050|cvxqp1_m|dualc1|hs268|liswet2|qscfxm1|values)$'
"$check" maros-meszaros --only '^(cvxqp2_s|dual1|hs76|primal1|qafiro|qscagr7)$' --method pasa
"$check" boxqp --only '^spar0[23]'
