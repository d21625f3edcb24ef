# tests/install also builds them as a user would, against the installed library, and runs them.
foreach name : ['custom_kernel', 'gp_likelihood', 'preconditioner']
  executable(name, f'@name@.c', c_args: strict_args, dependencies: [libaifmm_dep, math_dep])
endforeach
