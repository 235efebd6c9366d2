# .ci/docs builds and checks this site.
site_name: homotopy-eig
site_description: Eigenvalues and eigenvectors with proved error bounds
site_dir: build/site
use_directory_urls: false # so that the pages also open as files
strict: true
hooks: [docs/site/hooks.py]
exclude_docs: |
  site/*.py
  __pycache__/
extra_css: [site/style.css]
watch: [python, CHANGELOG.md, CONTRIBUTING.md]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false # nothing is fetched from elsewhere
  features: [navigation.sections, navigation.footer]

markdown_extensions:
  - tables
  - pymdownx.highlight: { pygments_lang_class: true }
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            allow_inspection: false # the source is read, and the package need not be installed
            docstring_style: numpy
            docstring_section_style: list
            docstring_options: { warn_missing_types: false }
            extensions: [docs/site/parameters.py]
            filters: ["!^_"]
            members_order: source
            separate_signature: true
            show_bases: false
            show_labels: false
            show_root_heading: true
            show_root_full_path: false
            show_source: false

nav:
  - Start: index.md
  - Guides:
      - Replace eig: scipy.md
      - Prove stability: questions.md
      - Vibration modes: vibrations.md
      - Large sparse problems: sparse.md
      - Roots: roots.md
      - A parameter sweep: sweep.md
  - More topics:
      - The command: command.md
      - Array libraries: arrays.md
      - More digits: digits.md
      - Plots: plots.md
      - Installing: install.md
      - Speed: speed.md
      - Changes: changelog.md
      - Contributing: contributing.md
  - API:
      - Solvers: api/solvers.md
      - Results: api/results.md
      - Proofs and regions: api/proofs.md
      - Tracking: api/track.md
      - NumPy's and SciPy's conventions: api/conventions.md
      - Plots: api/plot.md
      - The paper's algorithms: api/reference.md
      - Arrays, threads and memory: api/environment.md
      - File formats: api/files.md
  - Method and proofs:
      - The method: method.md
      - The certificate: certificate.md
      - Rounds: rounds.md
      - Hermitian problems: hermitian.md
      - Structure: structure.md
      - Matrix polynomials: polynomials.md
      - Sparse problems: sparse-proof.md
      - Margins and subspaces: questions-proof.md
      - Following branches: track.md
      - Any precision: refine.md
      - Input and output: input-proof.md
      - The Python backend: fallback.md
      - The paper: reference.md
