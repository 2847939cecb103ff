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
"$check" boxqp --only 'spar0[2-4]0-(100|060)' --method npasa
"$check" sdplib --only '^(arch0|control2|gpp100|hinf4|inf.1|maxg11|qap6|theta4|truss5)$'
"$check" sdplib --only '^(gpp124-2|mcp124-1|theta2)$' --method sdpnal-plus
"$check" sdplib --only '^(mcp124-1|qpg11)$' --method rnnal
"$check" dimacs --only '^(1tc.256|hamming-8-3-4|keller4)$'
"$check" correlation --only '^(?!bccd16)'
"$check" qaplib --only '^(chr20a|nug30|tai25b)$' --time-limit 2 --excess-at-most 0.2
"$check" graphs --only '^(bcspwr09|p2p-gnutella08|polblogs)$' --time-limit 1 --excess-at-most=-8
