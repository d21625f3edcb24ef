cli_sources = files(
  'main.c', 'options.c', 'report.c', 'terminal.c',
  'compare/experiment.c',
  'eliminate/export.c', 'eliminate/render.c', 'eliminate/setup.c', 'eliminate/study.c', 'eliminate/trace.c',
  'fit/fit.c', 'fit/request.c',
  'scatter/request.c', 'scatter/scatter.c', 'scatter/sweep.c',
  'solve/request.c', 'solve/solve.c',
)

aifmm_program = executable('aifmm', cli_sources, c_args: strict_args, dependencies: draw_dep, install: true)
