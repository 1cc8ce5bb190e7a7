% Two dialects.
ccg(1, rp(s:dcl, ba(s:dcl, lx(np, n, t(n, 'Owls', [pos:'NNS'])),
  ba(s:dcl\np, bxc((s:dcl\np)/np, t((s:dcl\np)/np, 'can''t', []), t((s:X\np)\(s:X\np), now, [])),
   conj(np\np, np, t(conj, and, and, 'CC'), tr(np, t(np, "it", []))))), t(period, '.', []))).
ccg(2, fc('S[dcl]/NP', lex('NP','S/(S\NP)', lf(2,1,'NP')), lf(2,2,'(S[dcl]\NP)/NP'))).
w(2, 1, 'we', 'we', 'PRP', 'I-NP', 'O', 'NP').
w(2, 2, 'row', 'row', 'VBP', 'I-VP', 'O', '(S[dcl]\NP)/NP').
