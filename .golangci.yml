version: "2"
linters:
  default: standard
  enable:
    - errorlint
    - gocritic
    - misspell
    - revive
    - testifylint
    - unconvert
  settings:
    errcheck:
      exclude-functions:
        # Progress and messages on stderr, and a file that was only read.
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
        - (*os.File).Close
    staticcheck:
      checks:
        - all
        - -QF1001 # !(a <= b) is not a > b where there are NaNs
    testifylint:
      disable:
        - float-compare # exact equality is the contract
formatters:
  enable:
    - gofmt
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
