ui_sources = files(
  'application.c', 'page.c', 'shortcuts.c', 'window.c',
  'compare/chart_grid.c', 'compare/compare_page.c', 'compare/race.c',
  'eliminate/block_export.c', 'eliminate/controls.c', 'eliminate/eliminate_page.c', 'eliminate/fill_in_list.c',
  'eliminate/fill_in_table.c', 'eliminate/form_chooser.c', 'eliminate/player.c',
  'eliminate/recorder.c', 'eliminate/strategy_chooser.c', 'eliminate/study_window.c', 'eliminate/transport.c',
  'eliminate/view_pane.c',
  'eliminate/animation_dialog.c', 'eliminate/bench.c', 'eliminate/board.c',
  'lesson/clusters_pane.c', 'lesson/course.c', 'lesson/editing.c', 'lesson/guide.c', 'lesson/moment_dialog.c',
  'lesson/notes.c', 'lesson/points_pane.c', 'lesson/problem_pane.c', 'lesson/quiz_pane.c', 'lesson/survey_pane.c',
  'scatter/controls.c', 'scatter/easel.c', 'scatter/film.c', 'scatter/handover.c', 'scatter/history.c',
  'scatter/media.c', 'scatter/notice.c', 'scatter/panels.c', 'scatter/scatter_page.c', 'scatter/session.c',
  'scatter/stage.c', 'scatter/sweeper.c',
  'solve/column_picker.c', 'solve/file_dialog.c', 'solve/fit_fields.c', 'solve/fit_panes.c', 'solve/kernel_fields.c',
  'solve/message_bar.c', 'solve/sites_dialog.c', 'solve/solve_page.c', 'solve/solve_panes.c', 'solve/solve_work.c',
  'widgets/canvas.c', 'widgets/dialogs.c', 'widgets/field.c', 'widgets/formula_bar.c', 'widgets/formula_editor.c',
  'widgets/job.c', 'widgets/pane.c', 'widgets/problem_editor.c', 'widgets/problem_form.c', 'widgets/sliders.c',
  'widgets/access.c', 'widgets/number_field.c', 'widgets/scaler.c', 'widgets/terms.c', 'widgets/trial.c',
)
ui_resources = [
  'style.css', 'uncomposited.css', 'window.ui',
  'compare/compare_page.ui',
  'eliminate/eliminate_page.ui', 'eliminate/fill_in_table.ui', 'eliminate/form_chooser.ui', 'eliminate/study_window.ui', 'eliminate/transport.ui',
  'eliminate/animation_dialog.ui', 'eliminate/bench.ui', 'lesson/guide.ui', 'lesson/moment_dialog.ui',
  'scatter/controls.ui', 'scatter/scatter_page.ui',
  'solve/file_dialog.ui', 'solve/sites_dialog.ui', 'solve/solve_page.ui', 'solve/solve_panes.ui',
  'widgets/formula_bar.ui', 'widgets/pane.ui', 'widgets/problem_editor.ui', 'widgets/problem_form.ui',
]
foreach icon : ['scatter', 'tool-steer', 'tool-brush', 'tool-disc', 'tool-rectangle', 'tool-eraser', 'tool-bump']
  ui_resources += f'scatter/icons/scalable/actions/@icon@-symbolic.svg'
endforeach

ui_sources += import('gnome').compile_resources(
  'ui-resources',
  configure_file(
    input: 'ui.gresource.xml.in', output: 'ui.gresource.xml',
    configuration: {'FILES': '</file>\n    <file>'.join(ui_resources)},
  ),
  source_dir: [meson.current_source_dir(), meson.project_source_root() / 'data'], c_name: 'ui',
)

# Linked whole, for nothing names the resources.
ui_dep = declare_dependency(
  link_whole: static_library('ui', ui_sources, c_args: strict_args, dependencies: [draw_dep, gtk_dep]),
  dependencies: [draw_dep, gtk_dep],
)
explorer_program = executable('aifmm-explorer', 'main.c', c_args: strict_args, dependencies: ui_dep, install: true)
