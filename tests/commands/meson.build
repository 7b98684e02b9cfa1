# For the suite "commands", whose cases are in tools/devtools/commands.
if windows
  executable('tool-subject', 'subject.c', include_directories: '../../include', link_with: shims,
    dependencies: [base, cc.find_library('winmm')], link_args: '-municode', build_by_default: false)
else
  shared_module('interrupt', 'interrupt.c', override_options: ['b_sanitize=none'], build_by_default: false)
endif
