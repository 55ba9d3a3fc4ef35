format: jb-book
root: book/index
parts:
  - caption: The model
    chapters:
      - file: book/01-biology
      - file: book/02-cells
      - file: book/03-continuum
  - caption: Analysis
    chapters:
      - file: book/04-steady-states
      - file: book/05-dispersion
      - file: book/06-numerics
  - caption: The paper's experiments
    chapters:
      - file: book/07-outcomes
      - file: book/08-patterns
      - file: book/09-disagreement
  - caption: Beyond the paper
    chapters:
      - file: book/10-walls
      - file: book/11-oscillations
      - file: book/12-odds
      - file: book/13-treatment
      - file: book/14-report
  - caption: Using the book
    chapters:
      - file: book/explorer
      - file: book/teaching
      - file: book/experiments
      - file: book/speed
  - caption: Reference
    chapters:
      - file: book/notation
      - file: book/api
      - file: book/references
