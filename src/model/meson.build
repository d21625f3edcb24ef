model_sources = files(
  'array/array.c', 'array/mapping.c', 'array/market.c', 'array/npy.c',
  'base/blas_core.c', 'base/csv.c', 'base/error.c', 'base/interrupt.c', 'base/names.c', 'base/number.c', 'base/numpy.c',
  'base/glossary.c', 'base/output.c', 'base/remarks.c',
  'compare/catalogue.c', 'compare/experiment.c', 'compare/experiment_five.c', 'compare/linear_system.c',
  'compare/published.c', 'compare/results.c', 'compare/runner.c', 'compare/tables.c',
  'eliminate/fill_ins.c', 'eliminate/forecast.c', 'eliminate/look.c', 'eliminate/narrate.c',
  'eliminate/navigate.c', 'eliminate/pattern.c', 'eliminate/record.c', 'eliminate/replay.c', 'eliminate/scene.c',
  'eliminate/selection.c', 'eliminate/spread.c', 'eliminate/study.c', 'eliminate/trace.c',
  'eliminate/algebra.c', 'eliminate/held.c', 'eliminate/notation.c', 'eliminate/panes.c', 'eliminate/place.c',
  'eliminate/spot.c', 'eliminate/symbols.c',
  'fit/fit.c', 'fit/judge.c', 'fit/likelihood.c', 'fit/map.c', 'fit/process.c', 'fit/run.c', 'fit/design.c',
  'fit/search.c', 'fit/simplex.c', 'fit/validate.c',
  'formula/algebra.c', 'formula/graph.c', 'formula/names.c', 'formula/parse.c', 'formula/program.c',
  'formula/symmetry.c',
  'lesson/binder.c', 'lesson/clusters.c', 'lesson/document.c', 'lesson/facts.c', 'lesson/quiz.c', 'lesson/read.c',
  'lesson/desk.c', 'lesson/survey.c', 'lesson/write.c',
  'pipeline/pipeline.c', 'pipeline/watch.c',
  'problem/columns.c', 'problem/companion.c', 'problem/curve.c', 'problem/formulas.c', 'problem/kernel.c',
  'problem/keys.c', 'problem/layout.c', 'problem/load.c', 'problem/measurements.c',
  'problem/parameters.c', 'problem/presets.c',
  'problem/problem.c', 'problem/repeats.c', 'problem/rhs.c', 'problem/sites.c', 'problem/spec.c', 'problem/stored.c',
  'problem/title.c', 'problem/typed.c',
  'scatter/accuracy.c', 'scatter/caption.c', 'scatter/cones.c', 'scatter/darkness.c', 'scatter/drawing.c',
  'scatter/grid.c', 'scatter/medium.c', 'scatter/model.c', 'scatter/rational.c', 'scatter/resonances.c',
  'scatter/settings.c', 'scatter/setup.c', 'scatter/solution.c', 'scatter/sweep.c',
  'solve/condition.c', 'solve/predict.c', 'solve/run.c', 'solve/solve.c', 'solve/verdict.c', 'solve/write.c',
  'table/cell.c', 'table/date.c', 'table/decode.c', 'table/forms.c', 'table/gaps.c', 'table/heading.c',
  'table/lines.c', 'table/marks.c', 'table/oddities.c', 'table/records.c', 'table/select.c', 'table/table.c', 'table/times.c', 'table/values.c',
)
model_sources += import('gnome').compile_resources(
  'built-in', 'base/built_in.gresource.xml', source_dir: meson.project_source_root() / 'data', c_name: 'built_in',
)[0]

model_dep = declare_dependency(
  link_with: static_library('model', model_sources, c_args: strict_args, dependencies: [scattering_dep, glib_dep, pixbuf_dep]),
  dependencies: [scattering_dep, glib_dep, pixbuf_dep],
)
