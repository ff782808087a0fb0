version: "2"
run:
  tests: true
  build-tags: [cluster]
linters:
  default: standard
  enable: [bodyclose, errorlint, misspell, nilerr, unconvert, unparam]
  exclusions:
    generated: lax
    presets: [std-error-handling]
    rules:
      - {path: "internal/meaning/(de|es|fr|pt)/", linters: [misspell]} # It knows English alone.
formatters:
  enable: [gofmt]
