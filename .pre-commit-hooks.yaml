- id: ts-modules
  name: ts-modules
  description: Checks and repairs namespaces, imports and triple-slash directives. Needs no ESLint config.
  entry: ts-modules-hook
  language: node
  # The framework installs globally, where npm takes a peer of a bundled package for bundled and leaves it out.
  additional_dependencies: ["eslint@10"]
  files: \.([cm]?ts|tsx)$
  # A repair reads the files that others name, so two processes must not write at once.
  require_serial: true
