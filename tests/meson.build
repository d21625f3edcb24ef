# A folder for each layer of src/, and in it test-PART.c for each part. The test is called LAYER-PART.
test_env = environment({
  'AIFMM_KEEP_BLAS_CORE': '1',
  'AIFMM_SHARED_DIR': meson.project_source_root() / '..' / 'shared',
  'G_TEST_SRCDIR': meson.current_source_dir(),
  'G_TEST_BUILDDIR': meson.current_build_dir(),
})

support_dep = declare_dependency(
  link_with: static_library(
    'support',
    'support/command.c', 'support/exact_field.c', 'support/fields.c', 'support/hard.c', 'support/hard_judge.c',
    'support/held.c', 'support/oracle.c', 'support/known.c', 'support/scratch.c', 'support/systems.c', 'support/traces.c',
    c_args: '-DAIFMM_PROGRAM="@0@"'.format(aifmm_program.full_path()), dependencies: model_dep,
  ),
  include_directories: '.',
  dependencies: model_dep,
)

# The linker's --wrap puts a test between the library and what it calls, so the library needs no hooks.
allocations_dep = declare_dependency(
  sources: files('support/allocations.c'),
  link_args: '-Wl,--wrap=malloc,--wrap=calloc,--wrap=free,--wrap=mmap64,--wrap=munmap,--wrap=heap_allocate,--wrap=heap_release',
)

tests = {
  'core': [
    'base', 'base-files', 'base-resources', 'baselines', 'baselines-allocations', 'baselines-gmres', 'check',
    'check-cases', 'check-kinds', 'dense', 'dense-packed', 'eliminate-compression', 'eliminate-top', 'factors',
    'failures', 'field', 'field-variance', 'guest', 'hard', 'matrix', 'matrix-residual', 'matrix-vector',
    'paper', 'product-allocations', 'product-directional', 'product-graph', 'product-h2', 'solver', 'stepper', 'tree',
  ],
  'scattering': ['adaptive', 'allocations', 'directional', 'fields', 'matrix'],
  'model': [
    'array', 'base', 'compare', 'eliminate-look', 'eliminate-paper', 'eliminate-record', 'eliminate-scene', 'eliminate-tables',
    'eliminate-algebra', 'formula', 'lesson', 'lesson-document', 'pipeline', 'problem', 'problem-curve', 'scatter',
    'scatter-accuracy', 'scatter-media', 'solve', 'solve-gallery', 'table',
  ],
  'draw': ['base', 'eliminate', 'scatter'],
  'cli': ['compare', 'eliminate', 'eliminate-ranks', 'files', 'fit', 'limits', 'scatter', 'solve', 'solve-accuracy',
    'solve-warnings'],
}
extra_deps = {
  'core-base': declare_dependency(link_args: '-Wl,--wrap=pthread_create'),
  'core-base-files': declare_dependency(link_args: '-Wl,--wrap=open64'),
  'core-baselines-allocations': allocations_dep,
  'core-dense': declare_dependency(link_args: '-Wl,--wrap=LAPACKE_dgesdd_work,--wrap=LAPACKE_zgesdd_work'),
  'core-failures': allocations_dep,
  'core-field': allocations_dep,
  'core-field-variance': allocations_dep,
  'core-guest': declare_dependency(link_args: '-Wl,--wrap=LAPACKE_dgetrs_work'),
  'core-matrix': allocations_dep,
  'core-product-allocations': allocations_dep,
  'scattering-allocations': allocations_dep,
  'model-compare': draw_dep,
  'model-eliminate-tables': draw_dep,
}
# The large ones take minutes under a sanitizer, and none runs in a small address space.
extra_suites = {'core-check-cases': 'large', 'cli-solve-accuracy': 'large', 'cli-limits': 'limits'}

test_programs = {}
foreach layer, parts : tests
  foreach part : parts
    name = f'@layer@-@part@'
    program = executable(
      f'test-@name@', layer / f'test-@part@.c',
      dependencies: [support_dep, layer == 'draw' ? draw_dep : [], extra_deps.get(name, [])],
    )
    test_programs += {name: program}
    test(
      name, program, protocol: 'tap', args: '--tap', env: test_env, suite: [layer, extra_suites.get(name, [])],
      depends: layer == 'cli' ? aifmm_program : [], timeout: 600,
    )
  endforeach
endforeach

if fftw_dep.found()
  # An object of the program's own goes before the library's, so this runs the build that has no FFTW.
  test(
    'scattering-without-fftw',
    executable('test-without-fftw', 'scattering/test-matrix.c', scattering_dense_fourier, dependencies: support_dep),
    protocol: 'tap', args: '--tap', env: test_env, suite: 'scattering', timeout: 600,
  )
endif

if with_window
  window_dep = declare_dependency(
    link_with: static_library('window', 'support/window.c', dependencies: [draw_dep, gtk_dep]),
    dependencies: [support_dep, ui_dep, dependency('x11')],
  )
  executable('screenshots', 'ui/screenshots.c', dependencies: window_dep)
  foreach part : ['window', 'eliminate', 'eliminate-ranks', 'lesson', 'document', 'solve', 'fit', 'formula', 'compare', 'scatter', 'scatter-media', 'figures']
    test(
      f'ui-@part@', find_program('ui/with-display'),
      args: [executable(f'test-ui-@part@', f'ui/test-@part@.c', dependencies: window_dep), '--tap'],
      protocol: 'tap', env: test_env, suite: 'ui', timeout: 600,
    )
  endforeach
endif

# An ordinary program cannot load a library that was built with sanitizers.
if get_option('b_sanitize') == 'none'
  test(
    'install', find_program('install/install.sh'),
    args: [meson.project_build_root(), get_option('prefix'), with_window ? 'window' : 'no-window'],
    depends: [libaifmm, aifmm_program, with_window ? explorer_program : [], package_python.found() ? python_package : []],
    protocol: 'tap', env: test_env, suite: 'install', timeout: 120,
  )
  test(
    'openblas-builds', find_program('install/openblas.sh'), args: test_programs['core-guest'],
    protocol: 'tap', env: test_env, suite: 'install', timeout: 300,
  )
  test(
    'bench-reaches-its-residual', bench_program,
    args: ['grid', '--max-n=4096', '--problem=fredholm', '--out', meson.current_build_dir() / 'results'],
    env: test_env, suite: 'install', timeout: 120,
  )
endif

subdir('python')

test('count-tests', python, args: ['-B', '-m', 'doctest', files('../scripts/count_tests.py')], suite: 'scripts')
test(
  'check-includes', find_program('scripts/check-includes.sh'), protocol: 'tap', suite: 'scripts', timeout: 120,
)

# Any build compiles the fuzz targets, so that they cannot rot. Linking them needs Clang's libFuzzer.
foreach name : ['array', 'document', 'formula', 'load', 'table']
  target = static_library(f'fuzz-@name@-target', f'fuzz/fuzz-@name@.c', dependencies: model_dep)
  if cc.get_id() == 'clang' and get_option('b_sanitize') != 'none'
    executable(f'fuzz-@name@', link_whole: target, dependencies: model_dep, link_args: '-fsanitize=fuzzer')
  endif
endforeach
