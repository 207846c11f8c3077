# `python3 run.py site` builds this. docs/site/pages.py brings in the pages under the paths that they
# have in a clone, so that one link serves both, and fills the sections that are left empty here.
site_name: Tsingy
site_description: Seismic processing programs for Madagascar's RSF format
copyright: MIT licence. Field data keep the credits and terms that the book's page lists.
docs_dir: docs/site/static
site_dir: build/site
use_directory_urls: false
strict: true
hooks: [docs/site/pages.py, docs/site/gallery.py, docs/site/equations.py]

nav:
  - Home: README.md
  - Tutorial:
      - Before you start: docs/tutorial/README.md
      - docs/tutorial/shot.md
      - docs/tutorial/line.md
      - docs/tutorial/cube.md
      - docs/equivalents.md
  - Methods:
      - Noise:
          - docs/erratic.md
          - docs/slopefilter.md
          - docs/groundroll.md
          - docs/denoise.md
      - Slopes and velocities:
          - docs/slope.md
          - docs/nmo.md
      - Attributes and spectra:
          - docs/hilbert.md
          - docs/hermite.md
          - docs/borga.md
          - docs/phase.md
      - Horizons:
          - docs/horizons.md
          - docs/gabor.md
          - docs/horizon-files.md
      - docs/bibliography.md
  - Guides:
      - docs/field.md
      - docs/rsf.md
      - docs/madagascar.md
      - docs/cluster.md
      - docs/extending.md
      - CONTRIBUTING.md
  - Programs: []
  - Python:
      - docs/python.md
  - Book:
      - Gallery: book/gallery.md
      - docs/book.md

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false # the reader's own, so that nothing is fetched
  icon: {logo: material/sine-wave}
  palette: {primary: blue grey, accent: deep orange}
  features: [navigation.tabs, navigation.sections, navigation.footer, content.code.copy]
extra_css: [site.css]
extra:
  generator: false
  polyfills: [iframe-worker.js] # ours; without one of this name, the theme names a CDN's

markdown_extensions:
  - tables
  - toc: {permalink: true, toc_depth: 3}
  - pymdownx.arithmatex: {generic: true}
  - pymdownx.highlight
  - pymdownx.superfences

plugins:
  - search
  - offline
  - mkdocstrings:
      handlers:
        python:
          paths: [lib]
          options:
            docstring_style: numpy
            docstring_options: {warnings: false} # types stand in the signatures
            docstring_section_style: list
            filters: ["!^_"]
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_labels: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false
