core_sources = files(
  'factor.c',
  'base/call.c', 'base/heap.c', 'base/memory.c', 'base/openblas.c', 'base/options.c', 'base/parallel.c',
  'base/ranking.c', 'base/replacement.c', 'base/resources.c', 'base/status.c',
  'baselines/block_diagonal.c', 'baselines/checked_lu.c', 'baselines/dense.c', 'baselines/gmres.c',
  'baselines/hodlr/cross.c', 'baselines/hodlr/factor.c', 'baselines/hodlr/probe.c', 'baselines/hodlr/recompress.c',
  'baselines/hodlr/repair.c', 'baselines/hodlr/solve.c', 'baselines/krylov.c',
  'check/check.c', 'check/lines.c', 'check/patch.c', 'check/residual.c',
  'dense/blas.c', 'dense/block.c', 'dense/graded.c', 'dense/ldu.c', 'dense/low_rank.c', 'dense/lu.c', 'dense/packed.c',
  'dense/pivoted.c', 'dense/rows.c', 'dense/rrqr.c', 'dense/singular.c', 'dense/sketch.c', 'dense/small_product.c',
  'dense/vector/dispatch.c',
  'eliminate/basis.c', 'eliminate/box.c', 'eliminate/draft.c', 'eliminate/elimination.c', 'eliminate/full_speed.c',
  'eliminate/level.c', 'eliminate/merge.c', 'eliminate/order.c', 'eliminate/owed.c', 'eliminate/tiles.c',
  'eliminate/top.c', 'eliminate/update.c',
  'factors/factorization.c', 'factors/fingerprint.c', 'factors/load.c', 'factors/panel.c', 'factors/save.c',
  'factors/substitute.c',
  'field/chebyshev.c', 'field/direct.c', 'field/nearest.c', 'field/sum.c', 'field/summary.c', 'field/variance.c',
  'matrix/builtin.c', 'matrix/clusters.c', 'matrix/entries.c', 'matrix/equilibrate.c', 'matrix/magnitudes.c',
  'matrix/matrix.c', 'matrix/metered.c', 'matrix/overshoots.c', 'matrix/radial.c', 'matrix/scaling.c', 'matrix/sites.c',
  'matrix/shifted.c', 'matrix/subset.c', 'matrix/vector/dispatch.c',
  'paper/cross.c', 'paper/eliminate.c', 'paper/extended.c', 'paper/nnca.c', 'paper/redirect.c', 'paper/substitute.c',
  'paper/system.c',
  'product/choice.c', 'product/directional/bases.c', 'product/directional/directional.c', 'product/directional/fit.c',
  'product/directional/graph.c', 'product/directional/interpolative.c', 'product/directional/sampling.c',
  'product/directional/scales.c', 'product/h2/couplings.c', 'product/h2/extended.c', 'product/h2/h2.c',
  'product/h2/operators.c', 'product/nested.c', 'product/product.c',
  'skeleton/apply.c', 'skeleton/choose.c', 'skeleton/far_samples.c', 'skeleton/repair.c', 'skeleton/scale.c',
  'skeleton/skeletons.c', 'skeleton/sweep.c',
  'solver/judge.c', 'solver/solver.c', 'solver/trial.c', 'solver/weakness.c',
  'stepper/agenda.c', 'stepper/boxes.c', 'stepper/fast_form.c', 'stepper/look.c', 'stepper/paper_form.c',
  'stepper/spectrum.c', 'stepper/stepper.c',
  'tree/tree.c',
)
core_args = strict_args + ['-fno-math-errno', '-fopenmp-simd']
core_deps = [source_dep, blas_deps, math_dep, dependency('threads'), dependency('zlib')]

vector_paths = {'portable': []}
if host_machine.cpu_family() == 'x86_64'
  vector_paths += {'avx2': ['-mavx2', '-mfma'], 'avx512': ['-mavx512f']}
endif

# Only the fused multiply-adds that the source asks for, so that every copy of a loop rounds alike.
core_paths = []
foreach name, flags : vector_paths
  core_paths += static_library(
    name, 'dense/vector/path.c', 'matrix/vector/path.c',
    c_args: [
      core_args, flags, '-ffp-contract=off', f'-DLOOPS_SYMBOL=dense_loops_@name@', f'-DPATH_SYMBOL=vector_path_@name@',
      f'-DPATH_NAME="@name@"',
    ],
    dependencies: source_dep, gnu_symbol_visibility: 'hidden', pic: true,
  )
endforeach

# The programs and the tests link this; other programs get the shared library.
core_static = static_library(
  'core', core_sources,
  c_args: core_args, dependencies: core_deps, link_whole: core_paths, gnu_symbol_visibility: 'hidden', pic: true,
)
core_dep = declare_dependency(link_with: core_static, dependencies: core_deps)

if get_option('wheel')
  subdir_done()
endif

libaifmm = shared_library(
  'aifmm', link_whole: core_static, dependencies: core_deps, version: meson.project_version(), install: true,
)
libaifmm_dep = declare_dependency(link_with: libaifmm, include_directories: '.')
install_headers('aifmm.h')
import('pkgconfig').generate(
  name: 'aifmm', description: 'Fast direct solver for dense kernel matrices', libraries: ['-L${libdir}', '-laifmm'],
)
