# From the project's folder: conda env create && conda activate coevo. Binder reads this too.
name: coevo
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - --constraint requirements.lock
      - --editable .
