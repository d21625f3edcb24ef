# hmat-oss is under the GPL: only this program, which is never installed, links it.
hmat_dep = cc.find_library('hmat', has_headers: 'hmat/hmat.h', required: get_option('hmat'))

bench_program = executable(
  'bench',
  files(
    'race/dense.c', 'race/figure.c', 'race/lattice.c', 'race/machine.c', 'race/main.c', 'race/ours.c', 'race/plain.c',
    'race/release.c', 'race/report.c', 'race/scatter.c', 'race/sections.c', 'race/trial.c',
  ),
  hmat_dep.found() ? files('race/hmat.c') : [],
  c_args: [strict_args, '-fno-math-errno', '-DHAVE_HMAT=@0@'.format(hmat_dep.found().to_int())],
  dependencies: [draw_dep, hmat_dep, dependency('dl')],
)

executable('bench-directional', 'directional.c', dependencies: model_dep)
executable('bench-eliminate', 'eliminate.c', dependencies: draw_dep)
executable(
  'bench-scatter', 'scatter.c', '../tests/support/exact_field.c', include_directories: '../tests',
  dependencies: draw_dep,
)
executable(
  'bench-hard', 'hard.c', '../tests/support/hard.c', include_directories: '../tests', dependencies: model_dep,
)
executable('bench-predict', 'predict.c', dependencies: model_dep)
executable('bench-formula', 'formula.c', dependencies: model_dep)
