draw_sources = files(
  'base/axis.c', 'base/calendar.c',
  'base/colour_map.c', 'base/figure.c', 'base/gif.c', 'base/legend.c', 'base/picture.c', 'base/plot.c', 'base/rect.c',
  'base/shapes.c', 'base/text.c', 'base/theme.c', 'base/viewport.c',
  'compare/chart_data.c', 'compare/charts.c', 'compare/comparison.c', 'compare/growth.c', 'compare/one_size.c',
  'eliminate/algorithm.c', 'eliminate/canvas.c', 'eliminate/data.c', 'eliminate/dossier.c', 'eliminate/graph.c',
  'eliminate/graph_map.c', 'eliminate/graph_moment.c', 'eliminate/inspector.c', 'eliminate/look_plots.c',
  'eliminate/matrix.c', 'eliminate/matrix_map.c', 'eliminate/ranks.c', 'eliminate/sheet.c', 'eliminate/state.c',
  'eliminate/study_charts.c', 'eliminate/time.c', 'eliminate/timeline.c', 'eliminate/tree.c', 'eliminate/tree_map.c',
  'eliminate/algebra.c', 'eliminate/animation.c', 'eliminate/arrange.c', 'eliminate/matrix_entries.c',
  'eliminate/reading.c', 'eliminate/tree_points.c', 'eliminate/tree_space.c', 'eliminate/typeset.c',
  'eliminate/views.c',
  'fit/maps.c', 'fit/pictures.c', 'fit/withheld.c',
  'lesson/clusters.c', 'lesson/points.c', 'lesson/problem.c', 'lesson/quiz.c', 'lesson/survey.c',
  'scatter/charts.c', 'scatter/far_field.c', 'scatter/field.c', 'scatter/frame.c', 'scatter/outline.c',
  'scatter/overlays.c', 'scatter/plane.c', 'scatter/sweep_chart.c',
  'solve/chart.c', 'solve/dots.c', 'solve/field.c', 'solve/maps.c', 'solve/ranks.c', 'solve/report.c',
)

draw_dep = declare_dependency(
  link_with: static_library('draw', draw_sources, c_args: strict_args, dependencies: [model_dep, cairo_dep, gif_dep]),
  dependencies: [model_dep, cairo_dep, gif_dep],
)
