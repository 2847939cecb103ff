# The linter, the formatters and the type checker.
npm run lint
