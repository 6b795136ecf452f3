site_name: Closura
site_description: A checked oracle for strongly stable matching with closures
use_directory_urls: false
theme:
  name: material
  font: false
  features: [content.code.copy]
extra_css: [manual.css]
nav:
  - Start here: index.md
  - Solve and check: solve.md
  - Shared seats: groups.md
  - sheets.md
  - Audit your solver: audit.md
  - Published solvers: peers.md
  - Other languages: languages.md
  - Lemmas and conjectures: lemmas.md
  - Proofs for every size: proofs.md
  - The paper in code: paper.md
  - Errata: errata.md
  - Formats: formats.md
  - Pictures: pictures.md
  - What you have to trust: trust.md
  - The checker on its own: checker.md
  - Certificates: certificates.md
  - Performance: performance.md
  - Glossary: glossary.md
  - Python API: api.md
  - Contributing: contributing.md
markdown_extensions:
  - tables
  - pymdownx.details
  - pymdownx.highlight
  - pymdownx.superfences
  - pymdownx.snippets:
      check_paths: true
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [oracle, impl, spec]
          options:
            show_source: false
            show_root_heading: true
            show_root_full_path: false
            show_bases: false
            separate_signature: true
            heading_level: 3
            docstring_section_style: list
            merge_init_into_class: true
validation:
  anchors: warn
