shader = declare_dependency(dependencies: base)
