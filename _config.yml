title: Learning by compression
author: the mincode contributors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", "_build", "bench", "booktools", "build", "docs", "mincode", "notebooks", "tests", "README.md"]

execute:
  execute_notebooks: inline
  timeout: 600
  run_in_temp: true
  stderr_output: error

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath, linkify, substitution, tasklist]

bibtex_bibfiles: [book/references.bib]

html:
  favicon: book/_static/favicon.svg
  home_page_in_navbar: true
  extra_footer: Text under CC BY 4.0, code under the MIT licence. Independent of the paper's authors.

latex:
  use_jupyterbook_latex: false  # The PDF is printed from the site.

launch_buttons:
  binderhub_url: ""

sphinx:
  recursive_update: true
  extra_extensions: [sphinx.ext.autodoc, sphinx.ext.napoleon, sphinx_exercise, sphinx_reredirects]
  local_extensions:
    booktools.site.kernels: .  # First: it sets what numpy and matplotlib read on import.
    booktools.extension: .
  config:
    # A GitHub repository, written owner/name, turns on the source, Binder and Colab
    # links, and gives the site an address. Left empty, GITHUB_REPOSITORY is used.
    public_repository: ""
    public_address: ""  # The site's address, if it is not that repository's GitHub Pages.

    redirects:  # Addresses that have been published must keep working.
      book/consequences: sign-decides.html
      book/ranking: why-mdl-wins.html
      book/robustness: replication.html

    html_static_path: [book/_static]
    html_css_files: [mincode.css]
    html_js_files: [mincode.js, page.js, equations.js, live.js, copy.js, search-targets.js, search.js]
    templates_path: [booktools/site/templates]
    html_theme_options:
      navbar_persistent: []
      article_header_end: [show-code.html, article-header-buttons.html]
      footer_content_items: [author.html, copyright.html, extra-footer.html, licences.html]
      use_download_button: false  # The links under each title offer more.
      use_fullscreen_button: false
    html_use_index: false
    html_context: {default_mode: auto}
    mathjax_path: tex-chtml-full.js
    mathjax3_config:
      tex:
        tagSide: left  # So that a phone shows the number without scrolling.
        packages: {"[-]": [html, require, autoload]}  # A reader's formula gets no links or styles.
      options: {enableMenu: false}  # The menu would fetch modules that we do not ship.
    bibtex_reference_style: author_year
    default_role: code
    napoleon_use_ivar: true
    autodoc_typehints: none
    autodoc_member_order: bysource
    toc_object_entries: false
    myst_linkify_fuzzy_links: false
    nb_execution_raise_on_error: true
    nb_eval_name_regex: ".+"
    nb_render_markdown_format: myst
    nb_merge_streams: true
