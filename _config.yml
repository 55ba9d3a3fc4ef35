title: The Chase
author: The coevo authors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", node_modules, coevo, tests, benchmarks, dist]
bibtex_bibfiles: [book/references.bib]

execute:
  execute_notebooks: cache  # see book/_ext/building.py for what empties it
  timeout: 1800
  stderr_output: warn

parse:
  myst_enable_extensions: [dollarmath]

html:
  extra_footer: >-
    An independent replication of the model of Almeida, Audebert, Leschiera and Lorenzi
    (arXiv:2109.09568). The model is theoretical, and nothing here is clinical advice.

latex:
  use_jupyterbook_latex: false
  latex_engine: xelatex
  latex_documents:
    targetname: coevo.tex

sphinx:
  recursive_update: true
  extra_extensions: [sphinx.ext.autodoc, sphinx.ext.napoleon, sphinx-mathjax-offline]
  local_extensions:
    building: book/_ext
    explorer: book/_ext
    markup: book/_ext
    printing: book/_ext
  config:
    language: en
    numfig: false
    myst_heading_anchors: 2
    default_role: code
    autodoc_typehints: none
    autodoc_member_order: bysource
    toc_object_entries: false
    napoleon_use_ivar: true
    nb_render_markdown_format: myst
    nb_merge_streams: true
    nb_execution_show_tb: true
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    html_static_path: [book/_static]
    html_css_files: [book.css]
    html_context:
      default_mode: auto
    html_theme_options:
      navbar_persistent: []  # without this the sidebar's button is dead
    latex_domain_indices: false
    latex_use_xindy: false
    latex_elements:
      papersize: a4paper
      extraclassoptions: openany,oneside
      figure_align: H
      makeindex: ""
      printindex: ""
      fvset: \fvset{fontsize=\footnotesize}
      # Figures and equations keep the paper's numbers, so ours get none.
      preamble: |
        \usepackage{caption}
        \captionsetup{labelformat=empty,font=small}
        \renewcommand{\thetable}{}
        \setcounter{secnumdepth}{0}
      tableofcontents: \renewcommand{\contentsname}{Contents}\sphinxtableofcontents
