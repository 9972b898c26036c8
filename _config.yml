title: Cancellative sparse domination
author: The sparsedom developers
copyright: "2026"
only_build_toc_files: true
# Otherwise each build walks through the environment.
exclude_patterns: [".*", "**/node_modules"]

execute:
  # The monograph extension keys this cache on the library's source, so it is never stale.
  execute_notebooks: cache
  timeout: 900
  run_in_temp: true
  stderr_output: error

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

html:
  favicon: _static/icon.png
  extra_footer: >-
    <p>An independent companion to the paper <em>Cancellative sparse domination</em> by
    J. M. Conde Alonso, E. Lorist and G. Rey. The mathematics is theirs. They did not write or
    review this book.</p>

latex:
  latex_engine: xelatex
  use_jupyterbook_latex: false
  latex_documents:
    targetname: sparsedom.tex

repository:
  url: ""

bibtex_bibfiles: [chapters/references.bib]

sphinx:
  extra_extensions:
    - sphinx_proof
    - sphinx_exercise
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
  local_extensions:
    tools.monograph: .
    tools.readers: .
    tools.handouts: .
  recursive_update: true
  config:
    project: sparsedom
    language: en
    include_patterns: ["chapters/**"]
    html_theme_options:
      navbar_persistent: []
      article_header_end: [code-switch.html, article-header-buttons.html]
    html_math_renderer: typeset
    numfig_format: {figure: "Figure %s"}
    # Explorers in the site are stored frames, so it needs no script from a CDN.
    nb_ipywidgets_js: {}
    nb_execution_raise_on_error: true
    nb_merge_streams: true
    # Computed tables reach LaTeX as Markdown, and CommonMark has no tables.
    nb_render_markdown_format: myst
    myst_heading_anchors: 2
    bibtex_default_style: alpha
    autodoc_typehints: none
    autodoc_member_order: bysource
    napoleon_use_ivar: true
    latex_domain_indices: false
    latex_additional_files: [tools/monograph/monograph.sty]
    latex_table_style: [booktabs]
    latex_elements:
      papersize: a4paper
      extraclassoptions: openany,oneside
      figure_align: htbp
      fncychap: ""
      printindex: ""
      releasename: ""
      preamble: \usepackage{monograph}
