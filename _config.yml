title: Five actuarial papers, recomputed
author: The actulib maintainers
copyright: ""
only_build_toc_files: true
# only_build_toc_files still walks every folder that is not listed here.
exclude_patterns:
  [".*", "**/.ipynb_checkpoints", _build, actulib, benchmarks, data, dist, tests, tools, README.md]

execute:
  execute_notebooks: force
  timeout: 300
  stderr_output: error

bibtex_bibfiles: [book/references.bib]

parse:
  myst_enable_extensions: [colon_fence, dollarmath]

html:
  home_page_in_navbar: true
  extra_footer: <p>Version {version}</p> # filled in from actulib.__version__

sphinx:
  extra_extensions:
    - sphinx-mathjax-offline
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - actulib.edition.pages
    - actulib.edition.parallel
  config:
    autodoc_member_order: bysource
    autodoc_typehints: none
    # Copy the commands of a session, without its prompts and its output.
    copybutton_copy_empty_lines: false
    copybutton_here_doc_delimiter: EOF
    copybutton_line_continuation_character: \
    copybutton_prompt_is_regexp: true
    copybutton_prompt_text: '\$ |>>> |\.\.\. '
    default_role: code
    html_css_files: [edition.css, evidence.css, explorer.css, front.css]
    html_js_files:
      [place.js, maths.js, evidence.js, hits.js, arrival.js, download.js, [search.js, {defer: defer}]]
    html_show_copyright: false
    html_static_path: [book/_static]
    html_title: Five actuarial papers, recomputed
    # Maths in an HTML output is typeset only under these classes.
    myst_mathjax_classes: tex2jax_process|mathjax_process|math|output_area|text_html|exhibit
    myst_heading_anchors: 3
    napoleon_attr_annotations: false
    nb_execution_show_tb: true
    nb_code_prompt_show: code
    nb_code_prompt_hide: hide the code
