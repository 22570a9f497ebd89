# `make docs` builds the manual into build/site. The navigation follows the links of docs/index.md.
site_name: fpgafeed
site_dir: build/site
use_directory_urls: false
strict: true
hooks: [manual/hooks.py]
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
theme:
  name: material
  font: false # the default ones would be fetched from Google
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]
extra_css: [style.css]
plugins:
  - search:
      separator: '[\s,.:=()\[\]`/-]+'
markdown_extensions:
  - pymdownx.highlight: {pygments_lang_class: true}
  - pymdownx.superfences
  - toc:
      permalink: true
      # GitHub's anchors, so that a link works in both places.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}
